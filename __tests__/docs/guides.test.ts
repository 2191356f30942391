// What the pages on the lifecycle, concurrency and workflows promise, beyond their races.
import { configureStore } from '@reduxjs/toolkit';
import { cancelAll, createAsyncAction, spudMiddleware, workflow } from 'redux-spud';
import { loadPage } from '../support/docs';
import { cancelled, flush, manual, never, setUp } from '../support/store';

function setUpPage(name) {
  const bed = setUp();
  const { runs, sideEffect } = manual();
  const api = { bird: sideEffect, star: sideEffect, remove: sideEffect };
  return { ...bed, runs, ...loadPage(`docs/${name}.md`, { api, store: bed.store }) };
}

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test("the lifecycle page's slice has the bird when the task resolves", async () => {
  const store = {};
  const api = { bird: async (id) => ({ id, name: 'wren' }) };
  const { rootReducer, showBird } = loadPage('docs/lifecycle.md', { api, store });
  const middleware = (getDefault) => getDefault().prepend(spudMiddleware);
  Object.assign(store, configureStore({ reducer: rootReducer, middleware }));
  expect(await showBird(7)).toBe('wren');
  expect(store.getState().birds).toEqual({ 7: { id: 7, name: 'wren' } });
});

test('logging out clears the page even if the server never answers', async () => {
  const api = { bird: async (id) => ({ id }), logOut: never, search: never };
  const { rootReducer, fetchBird, logOut } = loadPage('docs/lifecycle.md', { api });
  const middleware = (getDefault) => getDefault().prepend(spudMiddleware);
  const store = configureStore({ reducer: rootReducer, middleware });
  await store.dispatch(fetchBird(7));
  store.dispatch(logOut());
  await jest.advanceTimersByTimeAsync(3000);
  expect(store.getState().birds).toEqual({});
});

test('reducers see the cancel commands, and no request', () => {
  const { dispatch, phases } = setUp();
  const x = createAsyncAction('x', never);
  [x(), x.cancel(), cancelAll()].forEach(dispatch);
  expect(phases()).toEqual(['started', 'cancelled', 'cancel', 'cancelAll']);
});

test('each bird has its own request and status, and one scope for its writes', () => {
  const { dispatch, runs, fetchBird, statusOfBird, statusOfAll, star, remove } =
    setUpPage('concurrency');
  [fetchBird(7), fetchBird(7), fetchBird(8), star(1), remove(1), remove(2)].forEach(dispatch);
  expect(runs.map(({ params }) => params)).toEqual([7, 8, 1, 2]);
  expect([statusOfBird(7), statusOfBird(9), statusOfAll()]).toEqual(['waiting', 'idle', 'waiting']);
});

test('work that ignores its signal overlaps the next call after a timeout', () => {
  const { runs, sideEffect } = manual();
  const x = createAsyncAction('x', sideEffect, { limit: 1, timeout: 10 });
  [x(), x()].forEach(setUp().dispatch);
  jest.advanceTimersByTime(10);
  expect(runs.map(({ context }) => context.signal.aborted)).toEqual([true, false]);
});

test('a child that is not awaited cannot fail its parent, and ends with it', async () => {
  const { runs, sideEffect } = manual();
  const child = createAsyncAction('child', sideEffect);
  let children;
  const parent = workflow((_, { dispatch, delay }) => {
    children = [child(), child()].map(dispatch);
    return delay(10);
  });
  const task = setUp().dispatch(createAsyncAction('parent', parent)());
  runs[0].reject('no');
  await jest.advanceTimersByTimeAsync(10);
  expect((await task.settled()).status).toBe('success');
  expect(await children[1].settled()).toEqual(cancelled('parentEnded'));
});

test('a race in a child workflow leaves no loser behind', async () => {
  const { dispatch, runs, watchBird, refreshClicked } = setUpPage('workflows');
  dispatch(watchBird(1));
  for (let round = 0; round < 3; round++) {
    runs[round].resolve();
    await jest.advanceTimersByTimeAsync(1);
    expect(jest.getTimerCount()).toBe(1);
    dispatch(refreshClicked());
    await jest.advanceTimersByTimeAsync(1);
  }
  expect([runs.length, jest.getTimerCount()]).toEqual([4, 0]);
});

test('a lock is released before the successor takes it, and again at the end', async () => {
  const { dispatch, runs, log, editBird } = setUpPage('workflows');
  const [, second] = [editBird(1), editBird(1)].map(dispatch);
  runs[1].resolve();
  await second;
  const locking = log.map(({ type }) => type).filter((type) => type.endsWith('locked'));
  expect(locking).toEqual(['locked', 'unlocked', 'locked', 'unlocked']);
});

test("a cancelled workflow's finally runs after its successor began, and cannot dispatch", async () => {
  const { dispatch, phases } = setUp();
  const story = [];
  const steps = workflow((id, context) => {
    story.push(`begin ${id}`);
    return context.delay(10).finally(() => {
      story.push(`finally ${id}`);
      context.dispatch({ type: 'late' });
    });
  });
  const x = createAsyncAction('x', steps, { concurrency: 'latest' });
  [x(1), x(2)].forEach(dispatch);
  await flush();
  expect(story).toEqual(['begin 1', 'begin 2', 'finally 1']);
  expect(phases()).not.toContain('late');
});
