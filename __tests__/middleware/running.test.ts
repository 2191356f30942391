import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { asyncStatusReducer, createAsyncAction, spudMiddleware } from 'redux-spud';
import { runScript, succeeded } from '../support/node';
import { cancelled, flush, manual, never, setUp, throwing, viaJson } from '../support/store';

const FALSY = [0, '', false, null, undefined];

test('started and the side effect come inside dispatch, and the ending later', async () => {
  const { dispatch, phases, stateOf } = setUp();
  const sideEffect = jest.fn((id) => id * 2);
  const double = createAsyncAction('double', sideEffect);
  const task = dispatch(double(4));
  expect(phases()).toEqual(['started']);
  expect(sideEffect).toHaveBeenCalledTimes(1);
  expect(task).toBeInstanceOf(Promise);
  expect(await task.then((result) => [result, stateOf(double)])).toEqual([
    8,
    { status: 'success', data: 8 },
  ]);
  expect(await task.settled()).toEqual({ status: 'success', result: 8 });
});

test('a side effect that throws at once fails later, with the very value', async () => {
  const { dispatch, phases, stateOf, errors } = setUp();
  const error = new RangeError('too far');
  const x = createAsyncAction('x', throwing(error));
  const task = dispatch(x());
  expect(phases()).toEqual(['started']);
  await expect(task).rejects.toBe(error);
  expect(await task.settled()).toEqual({ status: 'error', error });
  expect(stateOf(x)).toEqual({
    status: 'error',
    error: { name: 'RangeError', message: 'too far' },
  });
  expect(errors).toEqual([{ error, source: 'sideEffect', type: 'x' }]);
});

test('a thenable is awaited, even one whose then throws', async () => {
  const { dispatch } = setUp();
  const x = createAsyncAction('x', (then) => ({ then }));
  expect(await dispatch(x((resolve) => resolve(1)))).toBe(1);
  await expect(dispatch(x(throwing('broken')))).rejects.toBe('broken');
});

test.each(FALSY)('%p works as params and as a result', async (value) => {
  const { dispatch, log, stateOf } = setUp();
  const echo = createAsyncAction('echo', (params) => params);
  await dispatch(echo('earlier'));
  expect(await dispatch(echo(value))).toBe(value);
  expect(log.slice(2).map(({ payload }) => payload)).toEqual([
    value,
    { params: value, result: value },
  ]);
  expect(stateOf(echo)).toEqual({ status: 'success', data: value });
});

test.each(FALSY)('%p works as a thrown value', async (value) => {
  const { dispatch, stateOf } = setUp();
  const x = createAsyncAction('x', () => Promise.reject(value));
  await expect(dispatch(x())).rejects.toBe(value);
  expect(stateOf(x)).toEqual({ status: 'error', error: { name: 'Error', message: `${value}` } });
});

test('the context works destructured and spread', async () => {
  const { dispatch, store, log } = setUp({ extra: 'api' });
  const { runs, sideEffect } = manual();
  const x = createAsyncAction('x', sideEffect);
  const task = dispatch(x(1));
  const { signal, progress, getState, dispatch: inner, ...rest } = { ...runs[0].context };
  expect(rest).toEqual({ extra: 'api', requestId: task.requestId, attempt: 1 });
  expect(getState()).toBe(store.getState());
  expect(signal).toBe(runs[0].context.signal);
  progress(0.5);
  inner({ type: 'own' });
  expect(log.slice(1)).toMatchObject([{ payload: { params: 1, progress: 0.5 } }, { type: 'own' }]);
  task.cancel();
  expect(signal.aborted).toBe(true);
});

test('a call dispatches nothing after its ending', async () => {
  const { dispatch, phases } = setUp();
  const { runs, sideEffect } = manual();
  const task = dispatch(createAsyncAction('x', sideEffect)());
  runs[0].resolve();
  await task;
  runs[0].context.progress(1);
  task.cancel();
  expect(phases()).toEqual(['started', 'done']);
  expect(runs[0].context.signal.aborted).toBe(false);
});

test('cycle resets after each kind of ending, before the task settles', async () => {
  const { dispatch, phases, stateOf } = setUp();
  const x = createAsyncAction('x', (work) => work());
  expect(await dispatch(x.cycle(() => 1)).then(() => stateOf(x))).toEqual({
    status: 'idle',
    data: 1,
  });
  await dispatch(x.cycle(throwing('no'))).settled();
  dispatch(x.cycle(never)).cancel();
  expect(phases().join()).toBe('started,done,reset,started,failed,reset,started,cancelled,reset');
});

describe('two overlapping calls', () => {
  function overlap() {
    const bed = setUp();
    const { runs, sideEffect } = manual();
    const x = createAsyncAction('x', sideEffect);
    return { ...bed, runs, x, tasks: [bed.dispatch(x(0)), bed.dispatch(x(1))] };
  }

  test("wait for the older, then show the newer one's data", async () => {
    const { runs, tasks, stateOf, x, log } = overlap();
    runs[1].resolve('newer');
    await tasks[1];
    expect(stateOf(x).status).toBe('waiting');
    runs[0].resolve('older');
    expect(await tasks[0]).toBe('older');
    expect(stateOf(x)).toEqual({ status: 'success', data: 'newer' });
    expect(log.slice(2).map(({ meta }) => meta.spud.stale)).toEqual([undefined, true]);
  });

  test("show the newer one's error, and no stale data", async () => {
    const { runs, stateOf, x } = overlap();
    runs[1].reject('newer');
    await flush();
    expect(stateOf(x).error).toBeUndefined();
    runs[0].resolve('older');
    await flush();
    expect(stateOf(x)).toEqual({ status: 'error', error: { name: 'Error', message: 'newer' } });
  });

  test.each(['before', 'after'])('show the older if the newer is cancelled %s it', async (when) => {
    const { runs, tasks, stateOf, x } = overlap();
    if (when === 'before') tasks[1].cancel();
    runs[0].resolve('older');
    await tasks[0];
    tasks[1].cancel();
    expect(stateOf(x)).toEqual({ status: 'success', data: 'older' });
  });
});

test('mapError makes the stored error, and the task keeps the original', async () => {
  const { dispatch, stateOf } = setUp();
  const x = createAsyncAction('x', throwing(404), { mapError: (code) => `code ${code}` });
  await expect(dispatch(x())).rejects.toBe(404);
  expect(stateOf(x).error).toBe('code 404');
});

test('condition sees params, state and extra, and only false skips', async () => {
  const { dispatch, phases, store } = setUp({ extra: 'api' });
  const condition = jest.fn((answer) => answer);
  const x = createAsyncAction('x', () => 'ran', { condition });
  expect(await dispatch(x(false)).settled()).toEqual(cancelled('skipped'));
  expect(phases()).toEqual([]);
  const [, { getState, extra }] = condition.mock.calls[0];
  expect([getState(), extra]).toEqual([store.getState(), 'api']);
  expect(await dispatch(x(undefined))).toBe('ran');
});

test('a JSON log replays to the same state, and runs nothing', async () => {
  const sent = [];
  const record = () => (next) => (action) => (sent.push(action), next(action));
  const first = setUp({ before: [record] });
  const sideEffect = jest.fn((id) => (id ? Promise.resolve(id) : Promise.reject(new Error('no'))));
  const plain = createAsyncAction('plain', sideEffect);
  const keyed = createAsyncAction('keyed', sideEffect, { key: (id) => id });
  for (const id of [0, 1, 2]) [plain(id), keyed(id), keyed.cycle(id + 5)].forEach(first.dispatch);
  first.dispatch(keyed.cancel({ key: 2 }));
  await flush();
  sideEffect.mockClear();

  const second = setUp();
  viaJson(sent).forEach(second.dispatch);
  await flush();
  expect(second.slice()).toEqual(first.slice());
  expect(second.log).toHaveLength(first.log.length);
  expect(sideEffect).not.toHaveBeenCalled();
});

test('two stores with one middleware value share nothing', () => {
  const reducer = combineReducers({ asyncStatus: asyncStatusReducer });
  const stores = [0, 1].map(() => legacy_createStore(reducer, applyMiddleware(spudMiddleware)));
  const { runs, sideEffect } = manual();
  const x = createAsyncAction('x', sideEffect, { concurrency: 'join', limit: 1 });
  const tasks = stores.map((store) => store.dispatch(x()));
  stores[0].dispatch(x.cancel());
  expect(runs.map(({ context }) => context.signal.aborted)).toEqual([true, false]);
  expect(stores.map((store) => store.getState().asyncStatus.x.status)).toEqual(['idle', 'waiting']);
  expect(tasks[0].requestId).not.toBe(tasks[1].requestId);
});

test('what is not ours passes through untouched', () => {
  const { dispatch } = setUp({ after: [() => () => (action) => ({ got: action })] });
  for (const action of [null, undefined, 7, never, never(), { type: 'a', meta: null }]) {
    expect(dispatch(action).got).toBe(action);
  }
});

test('two actions with one type get one warning, and each runs its own side effect', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const { dispatch } = setUp();
  const [a, b] = ['a', 'b'].map((name) =>
    createAsyncAction('twin', () => name, { concurrency: 'join' }),
  );
  await Promise.all([a(), a.cycle(), a.request()].map(dispatch));
  expect(warn).not.toHaveBeenCalled();
  expect(await Promise.all([a(), b(), a(), b()].map(dispatch))).toEqual(['a', 'b', 'a', 'b']);
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/twin.*hot reload/)]]);
});

test('a failing call that nobody awaits leaves Node alive; awaited, it throws the original', () => {
  const result = runScript(`
    const error = new Error('original');
    const fail = spud.createAsyncAction('fail', () => Promise.reject(error));
    store.dispatch(fail());
    store.dispatch(fail()).cancel();
    store.dispatch(fail(undefined, { signal: AbortSignal.abort() }));
    await new Promise((resolve) => setTimeout(resolve, 20));
    await store.dispatch(fail()).catch((thrown) => console.log(thrown === error));
  `);
  expect(result).toEqual(succeeded('true\n'));
});

test("a finished call's params, result and key can be collected", () => {
  const result = runScript(`
    const options = { key: (params) => params.id, keepData: false, timeout: 1e6, limit: 1 };
    const x = spud.createAsyncAction('x', (params) => params, options);
    const y = spud.createAsyncAction('y', (params) => params, { keepData: false });
    const { signal } = new AbortController();
    const refs = [0, 1, 2, 3].map((id) => {
      const params = { id };
      const task = store.dispatch((id ? x : y)(params, { signal }));
      if (id === 2) task.cancel();
      return new WeakRef(params);
    });
    await new Promise((resolve) => setTimeout(resolve));
    gc();
    console.log(refs.filter((ref) => ref.deref()).length, signal.aborted);
  `);
  expect(result).toEqual(succeeded('0 false\n'));
});
