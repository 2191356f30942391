import { once } from 'node:events';
import { createAsyncAction } from 'redux-spud';
import { runScript, succeeded } from '../support/node';
import { serve } from '../support/server';
import { cancelled, flush, manual, setUp, throwing } from '../support/store';

describe('with fake timers', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => {
    const left = jest.getTimerCount();
    jest.useRealTimers();
    expect(left).toBe(0);
  });

  const pass = (time) => jest.advanceTimersByTimeAsync(time);

  test('debounce: three quick calls give three started, one run and three settled tasks', async () => {
    const { dispatch, log } = setUp();
    const sideEffect = jest.fn((text) => text);
    const x = createAsyncAction('x', sideEffect, { debounce: 100 });
    const tasks = ['w', 'wr', 'wre'].map((text) => dispatch(x(text)));
    expect(log.filter(x.started.match)).toHaveLength(3);
    await pass(99);
    expect(sideEffect).not.toHaveBeenCalled();
    await pass(1);
    expect(sideEffect).toHaveBeenCalledTimes(1);
    expect(await Promise.all(tasks.map((task) => task.settled()))).toEqual([
      cancelled('superseded'),
      cancelled('superseded'),
      { status: 'success', result: 'wre' },
    ]);
  });

  test('debounce spares other keys, and a call that has begun', async () => {
    const { dispatch, phases } = setUp();
    const { runs, sideEffect } = manual();
    const x = createAsyncAction('x', sideEffect, { debounce: 10, key: (id) => id });
    [x(1), x(2)].forEach(dispatch);
    await pass(10);
    dispatch(x(1));
    await pass(10);
    expect(runs).toHaveLength(3);
    expect(phases()).not.toContain('cancelled');
  });

  test('timeout aborts the signal, fails the call, and frees its place', async () => {
    const { dispatch, stateOf } = setUp();
    const { runs, sideEffect } = manual();
    const x = createAsyncAction('x', sideEffect, { timeout: 50, limit: 1, key: (id) => id });
    const [first, second] = [x(1), x(2)].map(dispatch);
    await pass(50);
    const error = { name: 'TimeoutError', message: 'x timed out after 50 ms' };
    await expect(first).rejects.toMatchObject(error);
    expect(stateOf(x, 1)).toEqual({ status: 'error', error });
    expect(runs.map(({ context }) => context.signal.aborted)).toEqual([true, false]);
    second.cancel();
  });

  test('time spent debounced or queued is not timed', async () => {
    const { dispatch } = setUp();
    const slow = (id) => new Promise((resolve) => setTimeout(resolve, 40, id));
    const options = { timeout: 50, debounce: 100, limit: 1, key: (id) => id };
    const x = createAsyncAction('x', slow, options);
    const tasks = [x(1), x(2), x(3)].map(dispatch);
    await pass(220);
    expect(await Promise.all(tasks)).toEqual([1, 2, 3]);
  });

  test('a timed-out attempt cannot end the call or report progress', async () => {
    const { dispatch, phases } = setUp();
    const { runs, sideEffect } = manual();
    const x = createAsyncAction('x', sideEffect, { timeout: 5, retry: { retries: 2, delay: 1 } });
    const task = dispatch(x());
    await pass(12);
    runs[0].context.progress(1);
    runs[0].resolve('late');
    runs[1].reject('late');
    await flush();
    runs[2].resolve('third');
    expect(await task).toBe('third');
    expect(phases()).toEqual(['started', 'done']);
  });

  test.each([
    [0, [125, 250, 500, 1000, 2000, 4000, 5000, 5000]],
    [1, [250, 500, 1000, 2000, 4000, 8000, 10_000, 10_000]],
  ])('the default back-off doubles up to its cap (jitter %p)', async (jitter, expected) => {
    const { dispatch, errors } = setUp();
    jest.spyOn(Math, 'random').mockReturnValue(jitter);
    const times = [];
    const fail = (_, { attempt }) => (times.push(Date.now()), Promise.reject(attempt));
    const task = dispatch(createAsyncAction('x', fail, { retry: 8 })());
    await jest.runAllTimersAsync();
    await expect(task).rejects.toBe(9);
    expect(times.slice(1).map((time, at) => time - times[at])).toEqual(expected);
    expect(errors).toHaveLength(1);
  });

  test('when and delay get the attempt and its error', async () => {
    const when = jest.fn((_, attempt) => attempt < 2);
    const delay = jest.fn(() => 7);
    const fail = (_, { attempt }) => Promise.reject(`error ${attempt}`);
    const x = createAsyncAction('x', fail, { retry: { retries: 5, when, delay } });
    const task = setUp().dispatch(x());
    await pass(7);
    await expect(task).rejects.toBe('error 2');
    expect(when.mock.calls.flat()).toEqual(['error 1', 1, 'error 2', 2]);
    expect(delay.mock.calls).toEqual([[1, 'error 1']]);
  });

  test("a call that a timeout's abort handler cancels is not offered a retry", async () => {
    const { runs, sideEffect } = manual();
    const when = jest.fn(() => true);
    const x = createAsyncAction('x', sideEffect, { timeout: 5, retry: { retries: 1, when } });
    const task = setUp().dispatch(x());
    runs[0].context.signal.addEventListener('abort', () => task.cancel());
    await pass(5);
    expect(await task.settled()).toEqual(cancelled('cancelled'));
    expect(when).not.toHaveBeenCalled();
  });

  test('cancelling ends a back-off at once', async () => {
    const task = setUp().dispatch(createAsyncAction('x', throwing('no'), { retry: 3 })());
    await flush();
    expect(jest.getTimerCount()).toBe(1);
    task.cancel();
    expect(await task.settled()).toEqual(cancelled('cancelled'));
  });
});

test('timeout with retry closes two stalled sockets, and the third attempt succeeds', async () => {
  const closings = [];
  const origin = await serve((request, response) => {
    if (closings.length === 2) return response.end('"wren"');
    closings.push(once(request.socket, 'close'));
  });
  const get = async (_, { signal }) => (await fetch(origin, { signal })).json();
  const x = createAsyncAction('x', get, { timeout: 1000, retry: { retries: 2, delay: 0 } });
  const { dispatch, phases } = setUp();
  expect(await dispatch(x())).toBe('wren');
  expect(await Promise.all(closings)).toHaveLength(2);
  expect(phases()).toEqual(['started', 'done']);
});

test('clearAll during a back-off: no further attempt, no state, and Node exits', () => {
  const result = runScript(`
    let attempts = 0;
    const retry = { retries: 5, delay: 600_000 };
    const x = spud.createAsyncAction('x', () => Promise.reject(++attempts), { retry, timeout: 1e6 });
    store.dispatch(x());
    await new Promise((resolve) => setTimeout(resolve));
    store.dispatch(spud.clearAll());
    process.on('exit', () => console.log(attempts, store.getState()));
  `);
  expect(result).toEqual(succeeded('1 { asyncStatus: {} }\n'));
});
