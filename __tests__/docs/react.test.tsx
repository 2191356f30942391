/** @jest-environment jsdom */
import { fireEvent, screen } from '@testing-library/react';
import { HttpError } from 'redux-spud';
import { loadPage } from '../support/docs';
import { setUpReact } from '../support/react';
import { never } from '../support/store';

const api = {
  search: async (text) => [{ id: 1, name: `<b>${text}` }],
  bird: jest.fn(),
  star: jest.fn(),
  add: async (name) =>
    name ? { name } : Promise.reject(new HttpError('no', 422, { name: 'Too short' })),
};
const { AddBird, App, BirdName, Matches, Search, Spinner, Toast, preloadedState } = loadPage(
  'docs/react.md',
  {
    api,
  },
);
const type = (value) => fireEvent.change(screen.getByRole('textbox'), { target: { value } });

afterEach(() => jest.useRealTimers());

test('the card loads its bird, and its button waits for the star', async () => {
  const { show, step, text } = setUpReact();
  api.bird.mockResolvedValue({ id: 1, name: 'wren' });
  api.star.mockReturnValue(never());
  await show(<App />);
  expect(text()).toBe('Star the wren');
  await step(() => fireEvent.click(screen.getByRole('button')));
  expect([screen.getByRole('button').disabled, api.star.mock.calls]).toEqual([true, [[1, true]]]);
});

test('steady typing starts a search each second, and a pause shows the last', async () => {
  jest.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const { show, step, text } = setUpReact();
  const search = jest.spyOn(api, 'search');
  for (let count = 1; count <= 15; count++) {
    await show(<Matches text={`${count}`} />);
    await step(() => jest.advanceTimersByTime(100));
  }
  await step(() => jest.advanceTimersByTime(100));
  expect([search.mock.calls.flat(), text()]).toEqual([['10', '15'], '<b>15']);
});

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
  api.bird.mockRejectedValue(new Error('It flew off'));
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
