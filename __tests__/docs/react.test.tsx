/** @jest-environment jsdom */
import { fireEvent, screen } from '@testing-library/react';
import { HttpError } from 'redux-spud';
import { loadPage } from '../support/docs';
import { setUpReact } from '../support/react';

const api = {
  search: async (text) => [{ id: 1, name: `<b>${text}` }],
  bird: () => Promise.reject(new Error('It flew off')),
  add: async (name) =>
    name ? { name } : Promise.reject(new HttpError('no', 422, { name: 'Too short' })),
};
const { AddBird, BirdName, Search, Spinner, Toast, preloadedState } = loadPage('docs/react.md', {
  api,
});
const type = (value) => fireEvent.change(screen.getByRole('textbox'), { target: { value } });

test("a form shows a server's field error until the next edit", async () => {
  const { show, step, text } = setUpReact();
  const onAdded = jest.fn();
  const submit = () => step(() => fireEvent.submit(document.forms[0]));
  await show(<AddBird onAdded={onAdded} />);
  await submit();
  expect(text()).toBe('Too shortAdd');
  await step(() => type('wren'));
  expect(text()).toBe('Add');
  await submit();
  expect(onAdded.mock.calls).toEqual([[{ name: 'wren' }, 'wren']]);
});

test('a load shows a spinner, and its failure a toast', async () => {
  const { show, step, text } = setUpReact();
  await show(
    <>
      <Toast />
      <BirdName id={1} />
      <Spinner />
    </>,
  );
  expect([text(), screen.queryByRole('progressbar')]).toEqual(['It flew offTry again', null]);
  fireEvent.click(screen.getByRole('button'));
  expect(screen.queryByRole('progressbar')).not.toBeNull();
  await step(() => {});
});

test('a preloaded status is shown, and nothing is loaded', async () => {
  const { show, text, log } = setUpReact({}, { saved: preloadedState.asyncStatus });
  await show(<BirdName id={7} />);
  expect([text(), log]).toEqual(['wren', []]);
});

test('a handle shows its result as text, and its callback hears it', async () => {
  const { show, step } = setUpReact();
  const onFound = jest.fn();
  await show(<Search onFound={onFound} />);
  await step(() => type('wren'));
  expect(screen.getByRole('listitem').textContent).toBe('<b>wren');
  expect(onFound.mock.calls).toEqual([[1]]);
});
