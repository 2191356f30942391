import { configureStore } from '@reduxjs/toolkit';
import * as spud from 'redux-spud';
import { viaJson } from '../support/store';

const createStore = (asyncStatus, checks) =>
  configureStore({
    reducer: { asyncStatus: spud.asyncStatusReducer },
    preloadedState: asyncStatus && { asyncStatus },
    middleware: (defaults) => defaults(checks).prepend(spud.spudMiddleware),
  });

describe.each([undefined, () => 1])('with the key %p', (key) => {
  const x = spud.createAsyncAction('x', (rows) => rows, { key });

  test('an awaited result is not frozen, and may be sorted', async () => {
    const store = createStore();
    const rows = await store.dispatch(x([2, 1]));
    store.dispatch({ type: 'other' });
    expect(rows.sort()).toEqual([1, 2]);
    expect(() => store.dispatch({ type: 'other' })).not.toThrow();
  });

  test("with the docs' ignoredPaths, an unrelated action reads nothing of a result", async () => {
    const checks = { serializableCheck: { ignoredPaths: ['asyncStatus'] } };
    const read = jest.fn();
    const rows = [Object.defineProperty({}, 'name', { enumerable: true, get: read })];
    const store = createStore(undefined, checks);
    await store.dispatch(x(rows));
    const saved = viaJson(store.getState().asyncStatus);
    saved.x.data = rows;
    const restored = createStore(spud.restoreAsyncStatus(saved), checks);
    read.mockClear();
    for (const { dispatch } of [store, restored]) dispatch({ type: 'other' });
    expect(read).not.toHaveBeenCalled();
  });
});
