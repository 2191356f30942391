import { getEventListeners } from 'node:events';
import { cancelAll, clearAll, createAsyncAction, isAbortError } from 'redux-spud';
import { runScript, succeeded } from '../support/node';
import { cancelled, flush, manual, never, setUp, throwing } from '../support/store';

describe.each([
  ['the task', 'cancelled', ({ task }) => task.cancel()],
  ['the task, with a reason', 'bored', ({ task }) => task.cancel('bored')],
  ['the task, as a click handler', 'cancelled', ({ task }) => task.cancel({ type: 'click' })],
  ['the signal', 'aborted', ({ controller }) => controller.abort()],
  ['the signal, with a reason', 'left', ({ controller }) => controller.abort('left')],
  ['x.cancel()', 'cancelled', ({ dispatch, x }) => dispatch(x.cancel())],
  ['cancelAll()', 'cancelled', ({ dispatch }) => dispatch(cancelAll())],
])('cancelling by %s', (_, reason, cancel) => {
  test.each(['resolve', 'reject'])('ends at once, and drops a late %s', async (late) => {
    const { dispatch, log, stateOf, errors } = setUp();
    const { runs, sideEffect } = manual();
    const x = createAsyncAction('x', sideEffect);
    const controller = new AbortController();
    const task = dispatch(x(7, { signal: controller.signal }));
    const { signal } = runs[0].context;

    cancel({ task, controller, dispatch, x });
    expect(signal.aborted).toBe(true);
    expect(stateOf(x)).toEqual({ status: 'idle' });
    cancel({ task, controller, dispatch, x });
    runs[0][late]('late');

    const error = await task.catch((thrown) => thrown);
    expect(error).toBeInstanceOf(Error);
    expect(error).toMatchObject({ name: 'AbortError', reason });
    expect(error.message).toBe(`x was cancelled: ${reason}`);
    expect(isAbortError(error)).toBe(true);
    expect(await task.settled()).toEqual(cancelled(reason));
    expect(log.filter(x.match).map(({ payload }) => payload)).toEqual([7, { params: 7, reason }]);
    expect(errors).toEqual([]);
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
  });
});

test('start, cancel, start in one tick never shows an error', async () => {
  const { dispatch, store, phases, stateOf } = setUp();
  const x = createAsyncAction('x', async (id, { signal }) => {
    await null;
    signal.throwIfAborted();
    return id;
  });
  const seen = [];
  store.subscribe(() => seen.push(stateOf(x).status));
  dispatch(x(1)).cancel();
  await dispatch(x(2));
  expect(phases()).toEqual(['started', 'cancelled', 'started', 'done']);
  expect(seen).toEqual(['waiting', 'idle', 'waiting', 'success']);
});

test('a signal that is already aborted dispatches nothing, and asks no condition', async () => {
  const { dispatch, log } = setUp();
  const callback = jest.fn();
  const x = createAsyncAction('x', callback, { condition: callback });
  const task = dispatch(x(1, { signal: AbortSignal.abort() }));
  task.cancel('again');
  expect(await task.settled()).toEqual(cancelled('aborted'));
  await expect(task).rejects.toMatchObject({ name: 'AbortError', reason: 'aborted' });
  expect(task.requestId).toEqual(expect.any(String));
  expect(log).toEqual([]);
  expect(callback).not.toHaveBeenCalled();
});

test('an AbortError that no cancellation caused is a failure', async () => {
  const { dispatch, stateOf } = setUp();
  const foreign = AbortSignal.abort().reason;
  const x = createAsyncAction('x', throwing(foreign));
  await expect(dispatch(x())).rejects.toBe(foreign);
  expect(stateOf(x)).toMatchObject({ status: 'error', error: { name: 'AbortError' } });
  expect([foreign, null, { reason: 'a' }].some(isAbortError)).toBe(false);
});

test("a finished call leaves no listener on the caller's signal", async () => {
  const { dispatch } = setUp();
  const { signal } = new AbortController();
  const x = createAsyncAction('x', (work) => work());
  await Promise.allSettled([() => 1, throwing('no')].map((work) => dispatch(x(work, { signal }))));
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test("x.cancel() leaves other types alone, and with a key, other keys' calls", () => {
  const { dispatch, stateOf } = setUp();
  const [x, y] = ['x', 'y'].map((type) => createAsyncAction(type, never, { key: (id) => id }));
  [x(1), x(2), y(1)].forEach(dispatch);
  const statuses = () => [stateOf(x, 1), stateOf(x, 2), stateOf(y, 1)].map(({ status }) => status);
  dispatch(x.cancel({ key: 3 }));
  dispatch(x.cancel({ key: '1' }));
  expect(statuses()).toEqual(['idle', 'waiting', 'waiting']);
  dispatch(x.cancel());
  expect(statuses()).toEqual(['idle', 'idle', 'waiting']);
});

test('clearAll empties the state, and neither a late result nor a subscriber refills it', async () => {
  const { dispatch, slice, once } = setUp();
  const { runs, sideEffect } = manual();
  const x = createAsyncAction('x', sideEffect);
  const tasks = [dispatch(x.cycle())];
  once(x.cancelled.match, () => tasks.push(dispatch(x())));
  dispatch(clearAll());
  runs[0].resolve('late');
  await flush();
  expect(slice()).toEqual({});
  for (const task of tasks) expect(await task.settled()).toEqual(cancelled('cleared'));
  dispatch(x());
  expect(runs).toHaveLength(2);
});

describe('in the middle of another event', () => {
  test('a subscriber that cancels on started keeps the side effect from running', async () => {
    const { dispatch, once, phases } = setUp();
    const sideEffect = jest.fn();
    const x = createAsyncAction('x', sideEffect);
    once(x.started.match, () => dispatch(x.cancel()));
    expect(await dispatch(x()).settled()).toEqual(cancelled('cancelled'));
    expect(phases()).toEqual(['started', 'cancelled', 'cancel']);
    expect(sideEffect).not.toHaveBeenCalled();
  });

  test('a subscriber that cancels on done is too late', async () => {
    const { dispatch, once, phases } = setUp();
    const x = createAsyncAction('x', () => 1);
    const task = dispatch(x());
    once(x.done.match, () => task.cancel());
    expect(await task).toBe(1);
    expect(phases()).toEqual(['started', 'done']);
  });

  test('a side effect can cancel its own call', async () => {
    const { dispatch, phases } = setUp();
    const x = createAsyncAction('x', (_, context) => context.dispatch(x.cancel()));
    expect(await dispatch(x()).settled()).toEqual(cancelled('cancelled'));
    expect(phases()).toEqual(['started', 'cancelled', 'cancel']);
  });

  test('an abort handler can start another call', () => {
    const { dispatch, phases, stateOf } = setUp();
    const { runs, sideEffect } = manual();
    const x = createAsyncAction('x', sideEffect, { concurrency: 'join' });
    const task = dispatch(x(1));
    runs[0].context.signal.addEventListener('abort', () => dispatch(x(2)));
    task.cancel();
    expect(phases()).toEqual(['started', 'started', 'cancelled']);
    expect(runs).toHaveLength(2);
    expect(stateOf(x).status).toBe('waiting');
  });
});

test('many calls, listeners and waits share one signal with no warning from Node', () => {
  const result = runScript(`
    const controller = new AbortController();
    const { signal } = controller;
    (await import('node:events')).setMaxListeners(10, signal);
    const x = spud.createAsyncAction('x', () => new Promise(() => {}));
    const waits = Array.from({ length: 20 }).flatMap(() => {
      spud.listen(store, x.cancelled, () => {}, { signal });
      return [store.dispatch(x(1, { signal })), spud.waitFor(store, x.done, { signal })];
    });
    controller.abort();
    console.log((await Promise.allSettled(waits)).filter(({ reason }) => spud.isAbortError(reason)).length);
  `);
  expect(result).toEqual(succeeded('40\n'));
});

test.each([cancelAll, clearAll, undefined])(
  'a command that cancels a debounced call does not begin the next in its scope (%#)',
  (command) => {
    const { dispatch, stateOf } = setUp();
    const { runs, sideEffect } = manual();
    const x = createAsyncAction('x', sideEffect, { key: String, scope: 'notes' });
    [x('save', { debounce: 500 }), x('remove'), (command ?? x.cancel)()].forEach(dispatch);
    expect([runs, stateOf(x).status]).toEqual([[], 'idle']);
  },
);
