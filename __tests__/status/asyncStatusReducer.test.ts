import { combineReducers, legacy_createStore } from 'redux';
import {
  AsyncStatus,
  asyncStatusReducer,
  createAsyncAction,
  createAsyncSelectors,
  restoreAsyncStatus,
  selectAsyncState,
  selectIsLoading,
} from 'redux-spud';
import { never, setUp, viaJson } from '../support/store';

const x = createAsyncAction('x', (params) => params);
const started = x.started('secret');
const done = x.done({ params: 'secret', result: 'data' });
const failed = x.failed({ params: 'secret', error: 'why' });
const cancelled = x.cancelled({ params: 'secret', reason: 'cancelled' });
const progress = x.progress({ params: 'secret', progress: 0 });

const reduce = (actions) =>
  actions.reduce((state, action) => asyncStatusReducer(Object.freeze(state), action), undefined);

test.each([
  [[started], { status: 'waiting' }],
  [[started, progress], { status: 'waiting', progress: 0 }],
  [[started, progress, started], { status: 'waiting', progress: 0 }],
  [[started, progress, done], { status: 'success', data: 'data' }],
  [[started, progress, failed], { status: 'error', error: 'why' }],
  [[started, progress, cancelled], { status: 'idle' }],
  [[done, started], { status: 'waiting', data: 'data' }],
  [[done, started, failed], { status: 'error', data: 'data', error: 'why' }],
  [[done, started, cancelled], { status: 'idle', data: 'data' }],
  [[done, cancelled, progress], { status: 'success', data: 'data' }],
  [[failed, started], { status: 'waiting' }],
  [[failed, done], { status: 'success', data: 'data' }],
  [[done, failed, x.reset()], { status: 'idle', data: 'data' }],
  [[done, x.reset({ purge: true })], { status: 'idle' }],
  [[done, x.reset(), x.reset({ purge: true })], { status: 'idle' }],
  [[done, started, x.reset({ purge: true })], { status: 'waiting', data: 'data' }],
  [[started, x.cancel()], { status: 'waiting' }],
  [[started, viaJson(x()), viaJson(x.cycle())], { status: 'waiting' }],
  [[done, x.done({ params: 1, result: undefined })], { status: 'success' }],
  [[x.failed({ params: 1, error: undefined })], { status: 'error' }],
])('events made by hand drive the machine (%#)', (actions, expected) => {
  expect(reduce(actions)).toStrictEqual({ x: expected });
});

test('the statuses have names', () => {
  expect(AsyncStatus).toEqual({
    Idle: 'idle',
    Waiting: 'waiting',
    Success: 'success',
    Error: 'error',
  });
});

test('what changes nothing gives the same object', () => {
  const state = reduce([done, x.reset()]);
  const others = [{ type: 'x_STARTED' }, { type: 'a', meta: null }, { type: 'a', meta: 7 }];
  const inert = [viaJson(x()), x.reset(), x.cancel(), progress];
  for (const action of [...others, ...inert]) expect(asyncStatusReducer(state, action)).toBe(state);
  expect(reduce(others)).toEqual({});
});

test('keepData: false never stores a result', async () => {
  const { dispatch, slice } = setUp();
  const big = createAsyncAction('big', () => 'result', { keepData: false });
  expect(await dispatch(big())).toBe('result');
  dispatch(big.done({ params: undefined, result: 'by hand' }));
  expect(slice()).toEqual({ big: { status: 'success' } });
});

test.each(['__proto__', 'constructor', 'toString'])('%s is an ordinary type', async (type) => {
  const odd = createAsyncAction(type, () => 1);
  const { dispatch, stateOf, slice } = setUp();
  expect(stateOf(odd)).toEqual({ status: 'idle' });
  await dispatch(odd());
  await dispatch(x(2));
  expect(Object.keys(slice())).toEqual([type, 'x']);
  const reopened = setUp({ saved: restoreAsyncStatus(viaJson(slice())) });
  expect(reopened.stateOf(odd)).toEqual({ status: 'success', data: 1 });
});

test('a request that reaches the reducer names spudMiddleware', () => {
  const store = legacy_createStore(combineReducers({ asyncStatus: asyncStatusReducer }));
  expect(() => store.dispatch(x())).toThrow(/Add spudMiddleware/);
});

describe('a state saved while waiting', () => {
  const saved = viaJson(reduce([done, started, progress]));

  test('is made idle by restoreAsyncStatus, with its data', () => {
    expect(restoreAsyncStatus(saved)).toEqual({ x: { status: 'idle', data: 'data' } });
    expect(restoreAsyncStatus(reduce([failed]))).toEqual(reduce([failed]));
  });

  test('is put right by the next call that ends', async () => {
    const { dispatch, stateOf } = setUp({ saved });
    await dispatch(x(1));
    expect(stateOf(x)).toEqual({ status: 'success', data: 1 });
  });

  test('may be missing, but not malformed', () => {
    expect([undefined, null].map(restoreAsyncStatus)).toEqual([{}, {}]);
    expect(() => restoreAsyncStatus('{}')).toThrow(/saved status.*an object.*parsed/);
  });
});

describe('selectors', () => {
  const hang = createAsyncAction('hang', never);

  test('give the same reference until the state changes', async () => {
    const { dispatch, stateOf } = setUp();
    expect(stateOf(x)).toBe(stateOf(x));
    await dispatch(x(1));
    const before = stateOf(x);
    dispatch(hang());
    expect(stateOf(x)).toBe(before);
  });

  test('give the same reference when one of two overlapping calls is cancelled', () => {
    const { dispatch, stateOf } = setUp();
    const [task] = [hang(), hang()].map(dispatch);
    const before = stateOf(hang);
    task.cancel();
    expect(stateOf(hang)).toBe(before);
  });

  test('say whether an array, a record, or anything is loading', () => {
    const { dispatch, store } = setUp();
    const answers = () =>
      [undefined, [x, hang], { hang }, [x], []].map((given) =>
        selectIsLoading(store.getState(), given),
      );
    expect(answers()).not.toContain(true);
    dispatch(hang());
    expect(answers()).toEqual([true, true, true, false, false]);
  });

  test('can read another place', () => {
    const selectors = createAsyncSelectors((state) => state.network);
    const state = { network: reduce([started]) };
    expect(selectors.selectAsyncState(state, x).status).toBe('waiting');
    expect(selectors.selectIsLoading(state)).toBe(true);
  });

  test('name the mistake', () => {
    const state = { asyncStatus: {} };
    expect(() => selectAsyncState({}, x)).toThrow(/Mount asyncStatusReducer/);
    expect(() => selectIsLoading(undefined)).toThrow(/Mount asyncStatusReducer/);
    expect(() => selectAsyncState(state, x.done)).toThrow(/an async action.*createAsyncAction/);
    expect(() => selectAsyncState(state, 'x')).toThrow(/an async action.*"x"/);
    expect(() => selectAsyncState(state, x, null)).toThrow(/key of x/);
    expect(() => selectIsLoading(state, x)).toThrow(/\[action\]/);
    expect(() => createAsyncSelectors('network')).toThrow(/selectSlice.*function/);
  });
});
