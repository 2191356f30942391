// The type tests compile this file too: nothing here needs a cast.
import { ActionCreators, instrument } from '@redux-devtools/instrument';
import { configureStore, createReducer } from '@reduxjs/toolkit';
import { applyMiddleware, combineReducers, legacy_createStore, type Action } from 'redux';
import { createEpicMiddleware, type Epic } from 'redux-observable';
import { createTransform, persistReducer, persistStore } from 'redux-persist';
import createSagaMiddleware from 'redux-saga';
import { put, takeLatest } from 'redux-saga/effects';
import {
  asyncStatusReducer,
  createAsyncAction,
  restoreAsyncStatus,
  selectAsyncState,
  spudMiddleware,
  whenIdle,
} from 'redux-spud';
import { thunk } from 'redux-thunk';
import { filter, map } from 'rxjs';
import { reducerWithInitialState } from 'typescript-fsa-reducers';

const findBird = createAsyncAction('findBird', async (id: number) => ({ name: `bird ${id}` }));
const findSong = createAsyncAction('findSong', async (name: string) => `song of ${name}`);
const reducer = combineReducers({ asyncStatus: asyncStatusReducer });
const done = findBird.done({ params: 1, result: { name: 'wren' } });

test('a saga takes done, and puts a request', async () => {
  const sagas = createSagaMiddleware();
  const store = legacy_createStore(reducer, applyMiddleware(spudMiddleware, sagas));
  sagas.run(function* () {
    yield takeLatest(findBird.done.match, function* ({ payload }) {
      yield put(findSong.request(payload.result.name));
    });
  });
  store.dispatch(findBird(1));
  await whenIdle(store);
  expect(selectAsyncState(store.getState(), findSong).data).toBe('song of bird 1');
});

test('an epic filters done, and emits a request', async () => {
  const epics = createEpicMiddleware<Action>();
  const store = legacy_createStore(reducer, applyMiddleware(spudMiddleware, epics));
  const epic: Epic<Action> = (actions) =>
    actions.pipe(
      filter(findBird.done.match),
      map(({ payload }) => findSong.request(payload.result.name)),
    );
  epics.run(epic);
  store.dispatch(findBird(1));
  await whenIdle(store);
  expect(selectAsyncState(store.getState(), findSong).data).toBe('song of bird 1');
});

test("Redux Toolkit's builder takes a creator and a matcher", () => {
  const birds = createReducer({ name: '', events: 0 }, (builder) =>
    builder
      .addCase(findBird.done, (state, { payload }) => void (state.name = payload.result.name))
      .addMatcher(findBird.match, (state) => void state.events++),
  );
  expect(birds(birds(undefined, findBird.started(1)), done)).toEqual({ name: 'wren', events: 2 });
});

test('typescript-fsa-reducers takes a creator', () => {
  const name = reducerWithInitialState('').case(findBird.done, (_, { result }) => result.name);
  expect(name(undefined, done)).toBe('wren');
});

test('redux-thunk works before and after the middleware', async () => {
  const nested = createAsyncAction('nested', (_: void, { dispatch }) => dispatch(() => 'thunk'));
  const before = legacy_createStore(reducer, applyMiddleware(thunk, spudMiddleware));
  const after = legacy_createStore(reducer, applyMiddleware(spudMiddleware, thunk));
  const results: string[] = await Promise.all([
    before.dispatch(nested()),
    after.dispatch(nested()),
    before.dispatch(() => before.dispatch(findSong('a'))),
    after.dispatch(() => after.dispatch(findSong('b'))),
  ]);
  expect(results).toEqual(['thunk', 'thunk', 'song of a', 'song of b']);
});

test('redux-persist saves mid-call, and reopens idle with the data', async () => {
  const items = new Map<string, string>();
  const storage = {
    getItem: async (key: string) => items.get(key),
    setItem: async (key: string, value: string) => void items.set(key, value),
    removeItem: async (key: string) => void items.delete(key),
  };
  const transforms = [createTransform(null, restoreAsyncStatus, { whitelist: ['asyncStatus'] })];

  async function open() {
    const persisted = persistReducer<ReturnType<typeof reducer>>(
      { key: 'app', storage, transforms, timeout: 0 },
      reducer,
    );
    const store = legacy_createStore(persisted, applyMiddleware(spudMiddleware));
    let onOpen = () => {};
    const opened = new Promise<void>((resolve) => (onOpen = resolve));
    const persistor = persistStore(store, null, onOpen);
    await opened;
    return { store, persistor };
  }

  const slow = createAsyncAction('slow', (work: Promise<string>) => work);
  const first = await open();
  await first.store.dispatch(slow(Promise.resolve('wren')));
  first.store.dispatch(slow(new Promise(() => {})));
  await first.persistor.flush();
  expect(items.get('persist:app')).toContain('waiting');

  const second = await open();
  expect(selectAsyncState(second.store.getState(), slow)).toEqual({ status: 'idle', data: 'wren' });
  await second.persistor.flush();
});

test('time travel changes the status, and runs no side effect', async () => {
  const sideEffect = jest.fn(async () => 'wren');
  const load = createAsyncAction('load', sideEffect);
  const store = configureStore({
    reducer,
    middleware: (defaults) => defaults().prepend(spudMiddleware),
    enhancers: (defaults) => defaults().concat(instrument()),
  });
  await store.dispatch(load());
  const statuses = [0, 1, 2].map((index) => {
    store.liftedStore.dispatch(ActionCreators.jumpToState(index));
    return selectAsyncState(store.getState(), load).status;
  });
  expect(statuses).toEqual(['idle', 'waiting', 'success']);
  store.replaceReducer(reducer);
  expect(selectAsyncState(store.getState(), load).data).toBe('wren');
  expect(sideEffect).toHaveBeenCalledTimes(1);
});
