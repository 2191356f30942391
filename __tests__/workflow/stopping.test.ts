// What a workflow can still do once it has been cancelled.
import axios from 'axios';
import { createAsyncAction, ensureLoaded, waitFor, workflow } from 'redux-spud';
import { serve } from '../support/server';
import { flush, manual, never, setUp, throwing } from '../support/store';

const flow = (steps, options) => createAsyncAction('flow', workflow(steps), options);
const child = createAsyncAction('child', never);
const ignore = () => {};
const aTimer = (time) => new Promise((resolve) => setTimeout(resolve, time));

test.each([
  ['a request', ({ dispatch }) => dispatch(child())],
  ['ensureLoaded', (context) => ensureLoaded(context, child)],
  ['delay', ({ delay }) => delay(1000)],
  ['until', ({ until }) => until(() => false)],
  ['waitFor', (context) => waitFor(context, child.done)],
])('a loop that ignores the cancellation of %s stops for good', async (_, wait) => {
  let rounds = 0;
  const x = flow(async (_, context) => {
    while (++rounds < 5000) await wait(context).catch(ignore);
  });
  setUp().dispatch(x()).cancel();
  await aTimer();
  await aTimer();
  expect(rounds).toBe(102);
});

test('a finally runs to its end, however many requests it makes at once', async () => {
  const cleanUp = jest.fn();
  const x = flow(async (_, { dispatch }) => {
    try {
      await dispatch(child());
    } finally {
      await Promise.all(Array.from({ length: 300 }, () => dispatch(child()).settled()));
      await dispatch(child()).settled();
      cleanUp();
    }
  });
  setUp().dispatch(x()).cancel();
  await aTimer();
  expect(cleanUp).toHaveBeenCalledTimes(1);
});

test.each([workflow, (steps) => workflow(workflow(steps))])(
  'onError hears once what a finally throws (%#)',
  async (wrap) => {
    const { dispatch, errors, phases } = setUp();
    const error = new Error('bug');
    const steps = (_, { delay }) => delay(1000).finally(throwing(error));
    dispatch(createAsyncAction('x', wrap(steps))()).cancel();
    await flush();
    expect(errors).toEqual([{ error, source: 'sideEffect', type: 'x' }]);
    expect(phases()).toEqual(['started', 'cancelled']);
  },
);

test.each([
  ['fetch', (url, signal) => fetch(url, { signal })],
  ['axios', (url, signal) => axios.get(url, { signal })],
])('onError does not hear how %s answers the abort', async (_, get) => {
  const url = await serve(ignore);
  const { dispatch, errors } = setUp();
  const requests = [];
  const x = flow((_, { signal }) => requests[requests.push(get(url, signal)) - 1], { timeout: 20 });
  dispatch(x()).cancel();
  await Promise.allSettled([dispatch(x()), ...requests]);
  await flush();
  expect(errors.map(({ error }) => error.name)).toEqual(['TimeoutError']);
});

test('a signal that workflows share begins none of their waiting children', () => {
  const { dispatch, stateOf } = setUp();
  const { runs, sideEffect } = manual();
  const limited = createAsyncAction('limited', sideEffect, { limit: 1 });
  const x = flow((_, context) => context.dispatch(limited()));
  const controller = new AbortController();
  for (const id of [1, 2, 3]) dispatch(x(id, { signal: controller.signal }));
  controller.abort();
  expect([runs.length, stateOf(x).status]).toEqual([1, 'idle']);
});
