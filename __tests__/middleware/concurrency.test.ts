import { createAsyncAction } from 'redux-spud';
import { serve } from '../support/server';
import { cancelled, flush, manual, never, setUp } from '../support/store';

function setUpWith(options) {
  const { runs, sideEffect } = manual();
  const x = createAsyncAction('x', sideEffect, options);
  return { ...setUp(), x, runs, begun: () => runs.map(({ params }) => params) };
}

const key = (id) => id;

describe('latest', () => {
  test('with keys 1, 2, 1 aborts only the first, and key 1 never leaves waiting', async () => {
    const { dispatch, store, x, runs, stateOf, phases } = setUpWith({ key, concurrency: 'latest' });
    const seen = new Set();
    store.subscribe(() => seen.add(stateOf(x, 1).status));
    const tasks = [x(1), x(2), x(1)].map(dispatch);
    expect(runs.map(({ context }) => context.signal.aborted)).toEqual([true, false, false]);
    expect(phases()).toEqual(['started', 'started', 'cancelled', 'started']);
    expect(await tasks[0].settled()).toEqual(cancelled('superseded'));
    expect([...seen]).toEqual(['waiting']);
  });

  test("drops the old call's progress", () => {
    const { dispatch, x, runs, stateOf } = setUpWith({ concurrency: 'latest' });
    dispatch(x(1));
    runs[0].context.progress(0.9);
    dispatch(x(2));
    expect(stateOf(x)).toEqual({ status: 'waiting' });
  });

  test("survives a subscriber that cancels the new call during the old one's cancelled", async () => {
    const { dispatch, x, once, phases, begun, stateOf } = setUpWith({ concurrency: 'latest' });
    dispatch(x(1));
    once(x.cancelled.match, () => dispatch(x.cancel()));
    expect(await dispatch(x(2)).settled()).toEqual(cancelled('cancelled'));
    expect(phases()).toEqual(['started', 'cancelled', 'started', 'cancelled', 'cancel']);
    expect([begun(), stateOf(x).status]).toEqual([[1], 'idle']);
  });
});

describe('join', () => {
  test('runs once, and gives both callers the result', async () => {
    const { dispatch, x, runs, phases } = setUpWith({ concurrency: 'join' });
    const tasks = [x(), x()].map(dispatch);
    runs[0].resolve('shared');
    expect(await Promise.all(tasks)).toEqual(['shared', 'shared']);
    expect(phases()).toEqual(['started', 'done']);
    expect(tasks[0].requestId).toBe(tasks[1].requestId);
    dispatch(x());
    expect(runs).toHaveLength(2);
  });

  test.each([0, 1])('goes on for the other when caller %p cancels', async (leaver) => {
    const { dispatch, x, runs } = setUpWith({ concurrency: 'join' });
    const tasks = [x(), x()].map(dispatch);
    tasks[leaver].cancel();
    tasks[leaver].cancel();
    expect(runs[0].context.signal.aborted).toBe(false);
    runs[0].resolve('shared');
    expect(await tasks[1 - leaver]).toBe('shared');
    expect(await tasks[leaver].settled()).toEqual(cancelled('cancelled'));
  });

  test('leaves a caller cancelled when the run later fails', async () => {
    const { dispatch, x, runs } = setUpWith({ concurrency: 'join' });
    const [leaver, stayer] = [x(), x()].map(dispatch);
    leaver.cancel();
    runs[0].reject('no');
    await expect(stayer).rejects.toBe('no');
    expect(await leaver.settled()).toEqual(cancelled('cancelled'));
  });

  test('cancels the run when every caller has cancelled', () => {
    const { dispatch, x, runs, phases } = setUpWith({ concurrency: 'join' });
    for (const task of [x(), x()].map(dispatch)) task.cancel();
    expect(runs[0].context.signal.aborted).toBe(true);
    expect(phases()).toEqual(['started', 'cancelled']);
  });

  test('serves a caller that joins while the only signal is aborting', async () => {
    const { dispatch, x, runs } = setUpWith({ concurrency: 'join' });
    const controller = new AbortController();
    let second;
    controller.signal.addEventListener('abort', () => (second = dispatch(x(2))));
    dispatch(x(1, { signal: controller.signal }));
    controller.abort();
    runs[0].resolve('shared');
    expect([await second, runs[0].context.signal.aborted]).toEqual(['shared', false]);
  });
});

describe('queue', () => {
  test('runs one at a time for each key, in order, past a failure and a cancellation', async () => {
    const options = { concurrency: 'queue', key: (name) => name[0] };
    const { dispatch, x, runs, begun, phases } = setUpWith(options);
    const tasks = ['a1', 'a2', 'a3', 'a4', 'b1'].map((name) => dispatch(x(name)));
    expect(phases()).toHaveLength(5);
    tasks[1].cancel();
    expect(begun()).toEqual(['a1', 'b1']);
    runs[0].reject('no');
    await flush();
    expect(begun()).toEqual(['a1', 'b1', 'a3']);
  });

  test.each([{ concurrency: 'queue' }, { limit: 1 }])(
    '%j keeps its order when a subscriber starts a call on started',
    (options) => {
      const { dispatch, x, once, begun } = setUpWith(options);
      once(x.started.match, () => dispatch(x(2)));
      dispatch(x(1));
      expect(begun()).toEqual([1]);
    },
  );
});

test('toggle cancels the running call and starts nothing; a third call starts', async () => {
  const { dispatch, x, begun, phases } = setUpWith({ concurrency: 'toggle' });
  const tasks = [x(1), x(2), x(3)].map(dispatch);
  expect(await tasks[0].settled()).toEqual(cancelled('toggled'));
  expect(await tasks[1].settled()).toEqual(cancelled('toggled'));
  expect(begun()).toEqual([1, 3]);
  expect(phases()).toEqual(['started', 'cancelled', 'started']);
});

describe('limit', () => {
  const ids = Array.from({ length: 100 }, (_, id) => id);

  test('of 3 over 100 keyed calls: a real server never sees more than three', async () => {
    const held = [];
    let seen = 0;
    let most = 0;
    // Each reply waits until three are open, and a moment more, in which a fourth could come.
    const origin = await serve((request, response) => {
      held.push(() => response.end(request.url.slice(1)));
      most = Math.max(most, held.length);
      if (++seen === 100 || held.length === 3) {
        setTimeout(() => held.splice(0).forEach((reply) => reply()), 5);
      }
    });
    const get = async (id, { signal }) => (await fetch(`${origin}/${id}`, { signal })).json();
    const x = createAsyncAction('x', get, { key, limit: 3 });
    const { dispatch } = setUp();
    expect(await Promise.all(ids.map((id) => dispatch(x(id))))).toEqual(ids);
    expect(most).toBe(3);
  });

  test.each(['x.cancel()', 'one signal'])('cancelling all by %s starts no other', async (way) => {
    const { dispatch, x, begun, stateOf } = setUpWith({ key, limit: 3 });
    const controller = new AbortController();
    const { signal } = controller;
    const tasks = ids.slice(0, 8).map((id) => dispatch(x(id, { signal })));
    if (way === 'one signal') controller.abort();
    else {
      tasks.push(...ids.slice(8).map((id) => dispatch(x(id))));
      dispatch(x.cancel());
    }
    await Promise.allSettled(tasks);
    expect([begun(), stateOf(x).status]).toEqual([[0, 1, 2], 'idle']);
  });

  test('fills a place that a side effect frees as it begins', () => {
    const { dispatch } = setUp();
    const x = createAsyncAction('x', (work) => work(), { limit: 2 });
    const last = jest.fn(never);
    const cancelSecond = () => (tasks[1].cancel(), never());
    const tasks = [never, never, cancelSecond, last].map((work) => dispatch(x(work)));
    tasks[0].cancel();
    expect(last).toHaveBeenCalledTimes(1);
  });

  test('gives one started to a call that is cancelled as it joins the line', () => {
    const { dispatch, log, stateOf } = setUp();
    const x = createAsyncAction('x', (work) => work(), { limit: 1 });
    const replaceItself = () => (tasks[1].cancel(), dispatch(x(never)));
    const cancelEvery = () => dispatch(x.cancel());
    const tasks = [never, replaceItself, cancelEvery].map((work) => dispatch(x(work)));
    tasks[0].cancel();
    expect([x.started, x.cancelled].map(({ match }) => log.filter(match).length)).toEqual([4, 4]);
    expect(stateOf(x).status).toBe('idle');
  });

  test('gives the place of a cancelled call to the next at once', () => {
    const { dispatch, x, begun } = setUpWith({ key, limit: 1 });
    const tasks = [x(1), x(2), x(3), x(4)].map(dispatch);
    tasks[1].cancel();
    expect(begun()).toEqual([1]);
    tasks[0].cancel();
    expect(begun()).toEqual([1, 3]);
  });
});
