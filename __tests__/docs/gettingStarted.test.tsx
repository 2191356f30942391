/** @jest-environment jsdom */
import { act, fireEvent, render, screen } from '@testing-library/react';
import { loadPage, readPage } from '../support/docs';
import { flush, manual } from '../support/store';

const PAGE = 'docs/getting-started.md';
const [wren, wagtail] = ['wren', 'wagtail'].map((name, id) => ({ id, name }));

function setUpApp(text) {
  const { runs, sideEffect } = manual();
  const app = loadPage(PAGE, { fetch: sideEffect }, text);
  const reply = (at, body, ok = true) =>
    act(async () => (runs[at].resolve({ ok, json: async () => body }), flush()));
  return { ...app, runs, reply };
}

const type = (value) => fireEvent.change(screen.getByLabelText('Search'), { target: { value } });

test('the status is what the comments say', async () => {
  const log = jest.spyOn(console, 'log').mockImplementation(() => {});
  const { trySearch, reply } = setUpApp();
  const found = trySearch();
  await reply(0, [wren]);
  expect([await found, log.mock.calls]).toEqual([[wren], [['waiting'], ['success']]]);
});

test.each([
  ['before', readPage(PAGE).replace("+  { concurrency: 'latest' },\n", ''), 'wagtail★'],
  ['after', undefined, 'wren★'],
])('%s the fix, a slow first answer leaves the page as the text says', async (_, text, shown) => {
  const { App, makeStore, reply } = setUpApp(text);
  render(<App store={makeStore()} />);
  ['w', 'wr'].forEach(type);
  await reply(1, [wren]);
  await reply(0, [wagtail]);
  expect(screen.getByRole('main').textContent).toBe(shown);
});

test('a star lights up at once, and goes out if the server refuses', async () => {
  const { App, makeStore, reply } = setUpApp();
  render(<App store={makeStore()} />);
  type('wr');
  await reply(0, [wren]);
  fireEvent.click(screen.getByRole('button'));
  expect(screen.getByRole('button').getAttribute('aria-pressed')).toBe('true');
  await reply(1, undefined, false);
  expect(screen.getByRole('button').getAttribute('aria-pressed')).toBe('false');
});

test("the page's own test passes in every order", async () => {
  expect(await setUpApp().testStars()).toEqual({ schedules: 8, isComplete: true });
});

test('the plain Redux store works', async () => {
  const { plainStore, searchBirds, reply } = setUpApp();
  plainStore.dispatch(searchBirds('wr'));
  await reply(0, [wren]);
  expect(plainStore.getState().history).toEqual(['wr']);
});
