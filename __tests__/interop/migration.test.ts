// The type tests compile this file too.
import {
  configureStore,
  createAsyncThunk,
  createListenerMiddleware,
  type ThunkAction,
  type UnknownAction,
} from '@reduxjs/toolkit';
import createSagaMiddleware from 'redux-saga';
import { call, cancelled, put } from 'redux-saga/effects';
import {
  asyncStatusReducer,
  createAction,
  createAsyncAction,
  createLifecycle,
  selectAsyncState,
  spudMiddleware,
  type Task,
} from 'redux-spud';

const load = createAsyncAction('load', async (id: number) => `bird ${id}`);

function setUpApp() {
  const listeners = createListenerMiddleware();
  const sagas = createSagaMiddleware();
  const store = configureStore({
    reducer: { asyncStatus: asyncStatusReducer },
    middleware: (defaults) =>
      defaults().prepend(spudMiddleware, listeners.middleware).concat(sagas),
  });
  return { store, listeners, sagas };
}
type Store = ReturnType<typeof setUpApp>['store'];
type RootState = ReturnType<Store['getState']>;
type AppDispatch = Store['dispatch'];

test("with the store's dispatch type, thunks and listeners can dispatch a request", async () => {
  const { store, listeners } = setUpApp();
  const createAppThunk = createAsyncThunk.withTypes<{ state: RootState; dispatch: AppDispatch }>();
  const viaToolkit = createAppThunk('outer', (id: number, { dispatch }) => dispatch(load(id)));
  const viaThunk = (id: number) => (dispatch: AppDispatch) => dispatch(load(id));
  const viaThunkAction: ThunkAction<unknown, RootState, unknown, UnknownAction> = (dispatch) =>
    dispatch(load.request(3));
  const viaListener = new Promise<string>((resolve) =>
    listeners.startListening.withTypes<RootState, AppDispatch>()({
      type: 'go',
      effect: (_, { dispatch }) => resolve(dispatch(load(4))),
    }),
  );
  store.dispatch({ type: 'go' });
  const results: string[] = [
    await store.dispatch(viaToolkit(1)).unwrap(),
    await store.dispatch(viaThunk(2)),
    await viaListener,
  ];
  expect([...results, await store.dispatch(viaThunkAction)]).toEqual([
    'bird 1',
    'bird 2',
    'bird 4',
    'bird 3',
  ]);
});

test('old suffixes fire old reducers with other payloads, and cancelling fires none', async () => {
  const old = createAsyncThunk('old', (id: number) => id);
  const suffixes = { started: '/pending', done: '/fulfilled', failed: '/rejected' };
  const renamed = createAsyncAction.withDefaults({ suffixes })('old', (id: number) => id);
  const done: unknown = renamed.done({ params: 1, result: 1 });
  expect(old.fulfilled.match(done) && done.payload).toEqual({ params: 1, result: 1 });
  expect(old.settled(renamed.cancelled({ params: 1, reason: 'cancelled' }))).toBe(false);
});

test('a bare await throws when condition skips', async () => {
  const skipped = createAsyncAction('skipped', () => 1, { condition: () => false });
  await expect(setUpApp().store.dispatch(skipped())).rejects.toMatchObject({ reason: 'skipped' });
});

test.each([
  [false, 'waiting'],
  [true, 'idle'],
])(
  'when a saga is cancelled (and cancels its task: %p), the status is %s',
  (doesCancel, status) => {
    const { store, sagas } = setUpApp();
    function* saga(): Generator<unknown, void, never> {
      const task: Task<string> = yield put(load.request(1));
      try {
        yield call(() => task);
      } finally {
        if (doesCancel && (yield cancelled())) task.cancel();
      }
    }
    sagas.run(saga).cancel();
    expect(selectAsyncState(store.getState(), load).status).toBe(status);
  },
);

test("typescript-fsa's habits work: void params, a null meta and a prefix", () => {
  const create = createLifecycle.withDefaults({ prefix: 'app' }).withDefaults({ prefix: 'birds' });
  const count = create<void, number, string, 'count'>('count', { meta: null });
  const type: 'app/birds/count_DONE' = count.done({ result: 1 }).type;
  expect(type).toBe('app/birds/count_DONE');
  expect(count.failed({ error: 'no' }).payload).toEqual({ error: 'no' });
  expect(createLifecycle<number, void>('a').done({ params: 1 }).payload).toEqual({ params: 1 });
  expect(createAction<number>('a', { meta: null })(1, null)).toStrictEqual({
    type: 'a',
    payload: 1,
  });
  const request = createAsyncAction('a', () => 1, { meta: null })(undefined, { meta: null });
  expect(Object.keys(request.meta)).toEqual(['spud']);
});
