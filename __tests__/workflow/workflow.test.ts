import { once } from 'node:events';
import {
  cancelAll,
  clearAll,
  createAction,
  createAsyncAction,
  fetchJson,
  listen,
  streamed,
  validated,
  waitFor,
  withValidation,
  workflow,
} from 'redux-spud';
import { runScript, succeeded } from '../support/node';
import { serve } from '../support/server';
import { cancelled, flush, manual, never, setUp, throwing } from '../support/store';

const flow = (type, steps, options) => createAsyncAction(type, workflow(steps), options);
const typesOf = (log) => log.map(({ type }) => type);

function setUpChild(options) {
  const { runs, sideEffect } = manual();
  return { ...setUp(), runs, child: createAsyncAction('child', sideEffect, options) };
}

afterEach(() => jest.useRealTimers());

test('cancelling a grandparent ends the grandchild first, and closes its socket', async () => {
  let onRequest;
  const arrived = new Promise((resolve) => (onRequest = resolve));
  const url = await serve(onRequest);
  const c = createAsyncAction(
    'c',
    fetchJson(() => url),
  );
  const b = flow('b', (_, { dispatch }) => dispatch(c()));
  const a = flow('a', (_, { dispatch }) => dispatch(b()));
  const { dispatch, log, errors } = setUp();
  const task = dispatch(a());
  const { socket } = await arrived;
  task.cancel('why');
  expect(typesOf(log).slice(3)).toEqual(['c_CANCELLED', 'b_CANCELLED', 'a_CANCELLED']);
  expect(log.slice(3).map(({ payload }) => payload.reason)).toEqual(['why', 'why', 'why']);
  const [idA, idB] = log.map(({ meta }) => meta.spud.requestId);
  expect(log.map(({ meta }) => meta.spud.parentId)).toEqual([
    undefined,
    idA,
    idB,
    idB,
    idA,
    undefined,
  ]);
  await once(socket, 'close');
  expect(errors).toEqual([]);
});

test('a race cancels the loser, and detached work goes on', async () => {
  const { dispatch, log, runs, child } = setUpChild();
  const race = flow('race', (_, { dispatch, dispatchDetached }) => {
    dispatchDetached(child('detached'));
    return Promise.race([dispatch(child('fast')), dispatch(child('slow'))]);
  });
  const task = dispatch(race());
  runs[1].resolve('won');
  expect(await task).toBe('won');
  expect(typesOf(log).slice(4)).toEqual(['child_DONE', 'child_CANCELLED', 'race_DONE']);
  expect(log[5].payload).toEqual({ params: 'slow', reason: 'parentEnded' });
  expect(runs.map(({ context }) => context.signal.aborted)).toEqual([false, false, true]);
});

test.each([new Error('no'), 'no'])(
  'a failure (%p) cancels the sibling, and is heard once',
  async (error) => {
    const { dispatch, log, runs, child, errors } = setUpChild();
    const all = flow('all', (_, { dispatch }) =>
      Promise.all([dispatch(child()), dispatch(child())]),
    );
    const task = dispatch(flow('top', (_, { dispatch }) => dispatch(all()))());
    runs[0].reject(error);
    await expect(task).rejects.toBe(error);
    expect(typesOf(log).slice(4)).toEqual([
      'child_FAILED',
      'child_CANCELLED',
      'all_FAILED',
      'top_FAILED',
    ]);
    expect(errors).toEqual([{ error, source: 'sideEffect', type: 'child' }]);
  },
);

test('each attempt that times out takes its child with it', async () => {
  jest.useFakeTimers();
  const { dispatch, runs, child, stateOf } = setUpChild();
  const options = { timeout: 5, retry: { retries: 2, delay: 1 } };
  const task = dispatch(flow('x', (_, { dispatch }) => dispatch(child()), options)());
  await jest.advanceTimersByTimeAsync(20);
  await expect(task).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(runs.map(({ context }) => context.signal.aborted)).toEqual([true, true, true]);
  expect(stateOf(child).status).toBe('idle');
});

test.each([
  ['superseded', { concurrency: 'latest' }],
  ['skipped', { condition: () => false }],
])('a %s child cancels its parent, which is not retried', async (reason, options) => {
  const { dispatch, child, errors, phases } = setUpChild(options);
  const steps = jest.fn((_, { dispatch }) => dispatch(child()));
  const task = dispatch(flow('x', steps, { retry: { retries: 3, delay: 0 } })());
  dispatch(child());
  expect(await task.settled()).toEqual(cancelled(reason));
  expect([steps.mock.calls.length, errors, phases().includes('failed')]).toEqual([1, [], false]);
});

test("a workflow may catch a child's cancellation, and fails on that of a detached call", async () => {
  const { dispatch, child } = setUpChild({ condition: () => false });
  expect(await dispatch(flow('a', (_, { dispatch }) => dispatch(child()).catch(() => 1))())).toBe(
    1,
  );
  const detached = flow('b', (_, { dispatchDetached }) => dispatchDetached(child()));
  expect((await dispatch(detached()).settled()).status).toBe('error');
});

test('a workflow that is over cannot dispatch, and stops at its next step', async () => {
  const { dispatch, log, runs, child } = setUpChild();
  const gates = manual();
  const checked = withValidation(
    createAction('checked'),
    gates.sideEffect,
    createAction('refused'),
  );
  const thunk = jest.fn();
  let late;
  const x = flow('x', async (_, { dispatch }) => {
    dispatch(checked(1));
    await gates.sideEffect();
    dispatch({ type: 'write' });
    dispatch(thunk);
    await (late = dispatch(child()));
    thunk();
  });
  dispatch(x()).cancel();
  for (const { resolve } of gates.runs) resolve();
  await flush();
  expect(await late.settled()).toEqual(cancelled('cancelled'));
  expect([typesOf(log), runs, thunk.mock.calls]).toEqual([['x_STARTED', 'x_CANCELLED'], [], []]);
});

test('a shared child goes on for its other callers', async () => {
  const { dispatch, runs, child } = setUpChild({ concurrency: 'join' });
  const x = flow('x', (_, { dispatch }) => dispatch(child()));
  const [first, second] = [dispatch(x()), dispatch(x())];
  first.cancel();
  runs[0].resolve(1);
  expect(await second).toBe(1);
});

test('cancelling several workflows begins none of their waiting children', () => {
  const { dispatch, runs, child } = setUpChild({ limit: 1 });
  const x = flow('x', (_, { dispatch }) => Promise.all([dispatch(child()), dispatch(child())]));
  for (const cancel of [x.cancel, cancelAll]) [x(), x(), cancel()].forEach(dispatch);
  expect(runs).toHaveLength(2);
});

test('after clearAll only the workflow that dispatched it goes on', async () => {
  const { dispatch, runs, child } = setUpChild();
  const other = manual();
  dispatch(flow('other', other.sideEffect)());
  const logOut = flow('logOut', (_, { dispatch }) => [clearAll(), child('public')].map(dispatch));
  dispatch(logOut());
  for (const name of ['dispatch', 'dispatchDetached']) {
    expect(await other.runs[0].context[name](child()).settled()).toEqual(cancelled('cleared'));
  }
  expect(runs.map(({ params, context }) => [params, context.signal.aborted])).toEqual([
    ['public', false],
  ]);
});

test('delay and until resolve in their time', async () => {
  jest.useFakeTimers();
  const { dispatch, stateOf } = setUp({
    reducer: (count = 0, { type }) => count + (type === 'add'),
  });
  const x = flow('x', async (_, { delay, until, progress }) => {
    await until(({ app }) => app === 0);
    await delay(100);
    progress('late');
    await until(({ app }) => app === 2);
  });
  dispatch(x());
  await jest.advanceTimersByTimeAsync(99);
  expect(stateOf(x).progress).toBeUndefined();
  await jest.advanceTimersByTimeAsync(1);
  dispatch({ type: 'add' });
  await flush();
  expect(stateOf(x).progress).toBe('late');
  dispatch({ type: 'add' });
  await flush();
  expect(stateOf(x).status).toBe('success');
});

test.each(['resolve', 'reject', 'cancel'])(
  'on %s it leaves no timer and no listener',
  async (how) => {
    jest.useFakeTimers();
    const { store, dispatch } = setUp();
    const { runs, sideEffect } = manual();
    const task = dispatch(flow('x', sideEffect)());
    const { context } = runs[0];
    const { signal } = new AbortController();
    const matches = jest.fn(() => false);
    listen(context, matches, never, { signal });
    const pauses = [
      context.delay(50),
      context.until(matches),
      waitFor(context, matches, { signal, timeout: 50 }),
    ];
    ({ ...runs[0], ...task })[how]();
    await task.settled();
    pauses.push(
      context.delay(0),
      context.until(() => true),
    );
    for (const pause of pauses) await expect(pause).rejects.toMatchObject({ name: 'AbortError' });
    matches.mockClear();
    store.dispatch({ type: 'unheard' });
    expect([context.signal.aborted, jest.getTimerCount(), matches.mock.calls]).toEqual([
      true,
      0,
      [],
    ]);
  },
);

test('abandoned pauses cause no unhandled rejection, and let the process end', () => {
  const script = `const x = spud.createAsyncAction('x', spud.workflow((_, { delay, until }) => {
      delay(1e9); until(() => false); return 'done';
    }));
    console.log(await store.dispatch(x()));`;
  expect(runScript(script)).toEqual(succeeded('done\n'));
});

test.each([
  [({ delay }) => delay(-1), /time of delay/],
  [({ until }) => until(true), /argument of until/],
  [({ until }) => until(async () => false), /"until" to be synchronous/],
  [
    ({ until, dispatch }) => [until(({ app }) => app && app.no.field), dispatch({ type: 'on' })][0],
    /field/,
  ],
])('a mistake fails the call, and is named (%#)', async (step, message) => {
  const { dispatch } = setUp({ reducer: (_, { type }) => type === 'on' });
  await expect(dispatch(flow('x', (_, context) => step(context))())).rejects.toThrow(message);
});

const awaitChild =
  (child) =>
  (_, { dispatch }) =>
    dispatch(child());
const streamChild = (child) =>
  async function* (_, { dispatch }) {
    yield await dispatch(child());
  };

test.each([
  ['validated around it', (child) => validated(workflow(awaitChild(child)), { result: String })],
  ['validated inside it', (child) => workflow(validated(awaitChild(child), { result: String }))],
  ['streamed around it', (child) => streamed(workflow(streamChild(child)))],
  ['streamed inside it', (child) => workflow(streamed(streamChild(child)))],
  ['workflow around it', (child) => workflow(workflow(awaitChild(child)))],
  ['a copied context', (child) => (_, context) => workflow(awaitChild(child))(_, { ...context })],
])('it works with %s', async (_, compose) => {
  const { dispatch, runs, child } = setUpChild();
  const x = createAsyncAction('x', compose(child));
  const tasks = [x(), x(), x()].map(dispatch);
  await flush();
  runs[0].resolve('a');
  tasks[1].cancel('top');
  expect(runs[1].context.signal.aborted).toBe(true);
  await tasks[0];
  dispatch(child.cancel());
  expect(await Promise.all(tasks.map((task) => task.settled()))).toEqual([
    { status: 'success', result: 'a' },
    cancelled('top'),
    cancelled('cancelled'),
  ]);
});

test('it runs with a context made by hand', async () => {
  const controller = new AbortController();
  const context = { dispatch: jest.fn(), signal: controller.signal };
  const request = createAsyncAction('x', throwing('unused'))();
  const running = workflow((_, { dispatch, delay }) => (dispatch(request), delay(1e6)))(
    undefined,
    context,
  );
  controller.abort();
  await expect(running).rejects.toMatchObject({ name: 'AbortError' });
  expect(context.dispatch.mock.calls[0][0]).toBe(request);
});

test('a chain 5,000 deep and 10,000 siblings cancel, with no stack overflow', () => {
  const script = `
    const { createAsyncAction, workflow } = spud;
    let events = 0;
    store.subscribe(() => events++);
    for (const options of [{}, { limit: 1 }, { concurrency: 'queue' }]) {
      const node = createAsyncAction(JSON.stringify(options), workflow(([depth, width], { dispatch }) =>
        depth ? Promise.all(Array.from({ length: width }, () => dispatch(node([depth - 1, width])))) : new Promise(() => {}),
      ), options);
      for (const shape of [[5000, 1], [1, 10000]]) {
        const task = store.dispatch(node(shape));
        await new Promise(setImmediate);
        events = 0;
        task.cancel();
        console.log(events, spud.selectAsyncState(store.getState(), node).status);
      }
    }`;
  expect(runScript(script)).toEqual(succeeded('5001 idle\n10001 idle\n'.repeat(3)));
});

test('a deeply nested workflow does not begin once it is cancelled', async () => {
  const steps = jest.fn((left, { dispatch }) => left && dispatch(x(left - 1)));
  const x = flow('x', steps);
  setUp().dispatch(x(100)).cancel();
  const begun = steps.mock.calls.length;
  await flush();
  expect([begun, steps.mock.calls.length]).toEqual([32, 32]);
});
