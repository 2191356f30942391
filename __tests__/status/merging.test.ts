import { applyMiddleware, legacy_createStore } from 'redux';
import { persistStore } from 'redux-persist';
import {
  createAsyncAction,
  createAsyncSelectors,
  createLifecycle,
  mergeAsyncStatus,
  restoreAsyncStatus,
  selectAsyncState,
  selectKeyStates,
  spudMiddleware,
} from 'redux-spud';
import { loadPage } from '../support/docs';
import { flush, manual, setUp, viaJson } from '../support/store';

const load = createLifecycle('load', { key: (id) => id });
const done = (id, result) => load.done({ params: id, result });

function stateAfter(...actions) {
  const { dispatch, slice } = setUp();
  actions.forEach(dispatch);
  return slice();
}

const shown = (asyncStatus) =>
  Object.fromEntries(selectKeyStates({ asyncStatus }, load).map(({ key, state }) => [key, state]));

test.each([3, 100])('selectKeyStates gives %p keys, in one array until one changes', (count) => {
  const { dispatch, store, slice } = setUp();
  const select = () => selectKeyStates(store.getState(), load);
  expect(select()).toEqual([]);
  expect(select()).toBe(select());
  for (let id = 0; id < count; id++) dispatch(done(id, id));
  const before = select();
  expect(before).toHaveLength(count);
  expect(before).toContainEqual({ key: '2', state: { status: 'success', data: 2 } });
  dispatch(createLifecycle('other').started());
  expect(createAsyncSelectors((state) => state).selectKeyStates(slice(), load)).toBe(before);
  dispatch(load.reset({ key: 2, purge: true }));
  expect(select()).toHaveLength(count - 1);
});

test('newer wins, but a waiting entry wins over both and takes the missing data', () => {
  const older = stateAfter(done(1, 'old'), done(2, 'old'), load.started(3), done(4, 'old'));
  const newer = stateAfter(done(1, 'new'), load.started(2), done(3, 'new'), done(5, 'new'));
  const merged = mergeAsyncStatus(older, newer);
  expect(shown(merged)).toEqual({
    1: { status: 'success', data: 'new' },
    2: { status: 'waiting', data: 'old' },
    3: { status: 'waiting', data: 'new' },
    4: { status: 'success', data: 'old' },
    5: { status: 'success', data: 'new' },
  });
  expect(merged).toStrictEqual(viaJson(merged));
  const { dispatch, stateOf } = setUp({ saved: merged });
  const statuses = [2, 3].map((id) => (dispatch(done(id, 'last')), stateOf(load).status));
  expect(statuses).toEqual(['waiting', 'success']);
});

test("hydrating a server's state loses none of the client's keys or types", () => {
  const keys = (from) => Array.from({ length: 100 }, (_, at) => done(from + at, from));
  const live = stateAfter(...keys(0), createLifecycle('__proto__').started());
  const server = viaJson(stateAfter(...keys(50)));
  const merged = mergeAsyncStatus(live, restoreAsyncStatus(server));
  expect(Object.values(shown(merged)).map(({ data }) => data)).toEqual([
    ...Array(50).fill(0),
    ...Array(100).fill(50),
  ]);
  expect(Object.keys(merged)).toEqual(['load', '__proto__']);
});

test('a missing state is empty, and one that is not parsed is named', () => {
  const state = stateAfter(done(1, 'a'));
  expect([mergeAsyncStatus(undefined, state), mergeAsyncStatus(state, null)]).toEqual([
    state,
    state,
  ]);
  expect(() => mergeAsyncStatus('{}', state)).toThrow(/the older status.*parsed/);
});

test('with redux-persist, calls made before rehydration keep their wait and their result', async () => {
  const yesterday = { status: 'error', data: 'old', error: { name: 'Error', message: 'no' } };
  const asyncStatus = JSON.stringify({ slow: yesterday, fast: yesterday, other: yesterday });
  const disk = manual();
  const storage = { getItem: disk.sideEffect, setItem: async () => {}, removeItem: async () => {} };
  jest.useFakeTimers();
  const { persistIn } = loadPage('docs/persistence.md', { api: {} });
  const store = legacy_createStore(persistIn(storage), applyMiddleware(spudMiddleware));
  persistStore(store);
  const { runs, sideEffect } = manual();
  const actions = ['slow', 'fast', 'other'].map((type) => createAsyncAction(type, sideEffect));
  const states = () => actions.map((action) => selectAsyncState(store.getState(), action));
  const [slow] = [store.dispatch(actions[0]()), store.dispatch(actions[1]())];
  runs[1].resolve('fresh');
  await flush();
  disk.runs[0].resolve(JSON.stringify({ asyncStatus }));
  await flush();
  expect(states()).toEqual([
    { status: 'waiting', data: 'old' },
    { status: 'success', data: 'fresh' },
    yesterday,
  ]);
  runs[0].resolve('fresh');
  await slow;
  expect(states()[0]).toEqual({ status: 'success', data: 'fresh' });
  jest.useRealTimers();
});
