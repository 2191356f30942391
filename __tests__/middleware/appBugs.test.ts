import { applyMiddleware, legacy_createStore } from 'redux';
import { createAsyncAction, createSpudMiddleware, spudMiddleware } from 'redux-spud';
import { runScript, succeeded } from '../support/node';
import { cancelled, flush, never, setUp, throwing } from '../support/store';

const bug = new Error('bug');

/** A store whose reducer or subscriber throws on these phases until it is mended. */
function setUpBroken(culprit, broken) {
  let isMended = false;
  function check(action) {
    if (!isMended && broken.includes(action.meta?.spud.phase)) throw bug;
    return null;
  }
  const bed = setUp(culprit === 'reducer' ? { reducer: (_, action) => check(action) } : {});
  if (culprit === 'subscriber') bed.store.subscribe(() => check(bed.log.at(-1)));
  return { ...bed, mend: () => (isMended = true) };
}

describe.each([
  ['reducer', {}],
  ['subscriber', {}],
  ['reducer', { key: () => 1, concurrency: 'queue', limit: 1 }],
  ['subscriber', { key: () => 1, concurrency: 'queue', limit: 1 }],
])('a %s that throws, with options %j', (culprit, options) => {
  const x = createAsyncAction('x', (work, context) => work(context), options);

  async function expectRecovery({ mend, dispatch, stateOf }) {
    expect(stateOf(x).status).not.toBe('waiting');
    // Reading a key warns where the action has none.
    jest.spyOn(console, 'warn').mockImplementation(() => {});
    expect(stateOf(x, 1).status).not.toBe('waiting');
    mend();
    expect(await dispatch(x(() => 'later'))).toBe('later');
    expect(stateOf(x)).toMatchObject({ status: 'success', data: 'later' });
  }

  test('on started throws to the dispatcher, and runs nothing', async () => {
    const bed = setUpBroken(culprit, ['started']);
    const work = jest.fn();
    expect(() => bed.dispatch(x(work))).toThrow(bug);
    await flush();
    expect(work).not.toHaveBeenCalled();
    expect(bed.phases().join()).toBe(culprit === 'reducer' ? 'cancelled' : 'started,cancelled');
    expect(bed.log.at(-1).payload.reason).toBe('storeError');
    expect(bed.errors).toEqual([]);
    await expectRecovery(bed);
  });

  test.each([
    ['done', () => 1, 'cancelled'],
    ['failed', throwing('no'), 'cancelled'],
    ['cancelled', never, 'abandoned'],
  ])('on %s rejects the task, and is reported once', async (phase, work, fallback) => {
    const bed = setUpBroken(culprit, [phase]);
    const task = bed.dispatch(x(work));
    if (phase === 'cancelled') task.cancel();
    await expect(task).rejects.toBe(bug);
    expect(await task.settled()).toEqual({ status: 'error', error: bug });
    expect(bed.phases()).toEqual(['started', culprit === 'reducer' ? fallback : phase]);
    expect(bed.errors.filter(({ source }) => source !== 'sideEffect')).toEqual([
      { error: bug, source: 'store', type: 'x' },
    ]);
    await expectRecovery(bed);
  });

  test('on every ending still ends the wait', async () => {
    const bed = setUpBroken(culprit, ['done', 'failed', 'cancelled']);
    await expect(bed.dispatch(x(() => 1))).rejects.toBe(bug);
    expect(bed.errors).toHaveLength(1);
    await expectRecovery(bed);
  });

  test.each(['progress', 'reset'])('on %s is reported, and the call succeeds', async (phase) => {
    const bed = setUpBroken(culprit, [phase]);
    expect(await bed.dispatch(x.cycle(({ progress }) => (progress(1), 'ok')))).toBe('ok');
    expect(bed.phases()).not.toContain('failed');
    expect(bed.errors).toEqual([{ error: bug, source: 'store', type: 'x' }]);
    await expectRecovery(bed);
  });

  test('on the started of an overlapping call leaves the first alone', () => {
    let starts = 0;
    const failSecond = (action) => {
      if (x.started.match(action) && ++starts === 2) throw bug;
      return null;
    };
    const bed = setUp(culprit === 'reducer' ? { reducer: (_, action) => failSecond(action) } : {});
    if (culprit === 'subscriber') bed.store.subscribe(() => failSecond(bed.log.at(-1)));
    const first = bed.dispatch(x(never));
    expect(() => bed.dispatch(x(never))).toThrow(bug);
    expect(bed.stateOf(x).status).toBe('waiting');
    expect(bed.log.filter(x.cancelled.match)).toHaveLength(1);
    first.cancel();
    expect(bed.stateOf(x).status).toBe('idle');
  });
});

test('a reducer that refuses every ending is offered cancelled, then abandoned, then nothing', async () => {
  const offered = [];
  const x = createAsyncAction('x', () => 1);
  function reducer(_, { type, meta, payload }) {
    if (meta?.spud.pending === undefined) return null;
    offered.push([type, payload.params, payload.reason]);
    throw bug;
  }
  await expect(setUp({ reducer }).dispatch(x(7))).rejects.toBe(bug);
  expect(offered).toEqual([
    ['x_DONE', 7, undefined],
    ['x_CANCELLED', 7, 'storeError'],
    ['@@redux-spud/abandoned', 7, 'storeError'],
  ]);
});

test('a refused started that superseded a call does not leave the status waiting', () => {
  const x = createAsyncAction('x', never, { concurrency: 'latest' });
  const { dispatch, stateOf, log } = setUp({
    reducer: (_, action) => (x.started.match(action) && action.payload === 2 ? throwing(bug)() : 0),
  });
  dispatch(x(1));
  expect(() => dispatch(x(2))).toThrow(bug);
  expect(stateOf(x).status).toBe('idle');
  expect(log.slice(1).map(({ payload }) => payload.reason)).toEqual(['superseded', 'storeError']);
});

test('a subscriber that throws on a stale done does not cause a second ending', async () => {
  const { dispatch, once, phases } = setUp();
  const x = createAsyncAction('x', (work) => work);
  const ends = [];
  const tasks = [0, 1, 2].map(() => dispatch(x(new Promise((resolve) => ends.push(resolve)))));
  ends[2]();
  await tasks[2];
  once(x.done.match, throwing(bug));
  ends[0]();
  await expect(tasks[0]).rejects.toBe(bug);
  expect(phases().slice(3)).toEqual(['done', 'done']);
});

test('a subscriber that throws on an overlapping cancelled does not cause a second ending', () => {
  const { dispatch, once, phases } = setUp();
  const x = createAsyncAction('x', never);
  const [task] = [x(), x()].map(dispatch);
  once(x.cancelled.match, throwing(bug));
  task.cancel();
  expect(phases()).toEqual(['started', 'started', 'cancelled']);
});

describe('an option callback that throws leaves nothing waiting', () => {
  const failure = new Error('failure');

  test('key throws to the caller', () => {
    const { dispatch, slice } = setUp();
    const x = createAsyncAction('x', never, { key: throwing(bug) });
    expect(() => dispatch(x())).toThrow(bug);
    expect(slice()).toEqual({});
  });

  test('condition rejects the task', async () => {
    const { dispatch, slice, errors } = setUp();
    const x = createAsyncAction('x', never, { condition: throwing(bug) });
    await expect(dispatch(x())).rejects.toBe(bug);
    expect(slice()).toEqual({});
    expect(errors).toEqual([{ error: bug, source: 'condition', type: 'x' }]);
  });

  test('an async condition is named as the mistake', async () => {
    const x = createAsyncAction('x', never, { condition: async () => false });
    await expect(setUp().dispatch(x())).rejects.toThrow(/"condition".*synchronous/);
  });

  test.each([
    ['mapError', { mapError: throwing(bug) }, 'mapError', 'bug'],
    ['when', { retry: { retries: 1, when: throwing(bug) } }, 'retry', 'bug'],
    ['delay', { retry: { retries: 1, delay: throwing(bug) } }, 'retry', 'bug'],
    ['a delay of NaN', { retry: { retries: 1, delay: () => NaN } }, 'retry', /delay.*NaN/],
  ])('%s fails the call with its own error', async (_, options, source, message) => {
    const { dispatch, stateOf, errors } = setUp();
    const x = createAsyncAction('x', throwing(failure), options);
    await expect(dispatch(x())).rejects.toBe(failure);
    expect(stateOf(x)).toEqual({ status: 'error', error: { name: 'Error', message: 'failure' } });
    expect(errors.map((report) => report.source)).toEqual([source, 'sideEffect']);
    expect(errors[0].error.message).toMatch(message);
  });
});

test('a retry callback that cancels the call ends it once', async () => {
  const { dispatch, phases, errors } = setUp();
  const when = () => (dispatch(x.cancel()), false);
  const x = createAsyncAction('x', throwing('no'), { retry: { retries: 1, when } });
  expect(await dispatch(x()).settled()).toEqual(cancelled('cancelled'));
  expect(phases()).toEqual(['started', 'cancelled', 'cancel']);
  expect(errors).toEqual([]);
});

describe('onError', () => {
  const storeWith = (middleware) => legacy_createStore(() => ({}), applyMiddleware(middleware));
  const x = createAsyncAction('x', throwing('no'), { mapError: throwing(bug) });

  test("logs by default, but not a side effect's failure", async () => {
    const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
    await storeWith(spudMiddleware).dispatch(x()).settled();
    expect(logged.mock.calls).toEqual([['redux-spud: mapError error in x:', bug]]);
  });

  test.each([throwing(bug), () => Promise.reject(bug)])('may throw', async (onError) => {
    const task = storeWith(createSpudMiddleware({ onError })).dispatch(x());
    await expect(task).rejects.toBe('no');
  });
});

test('an async option that rejects is named, fails only its call, and leaves Node alive', () => {
  const result = runScript(`
    console.error = (_, error) => console.log(error.message.match(/"(.*)" to be synchronous/)[1]);
    const reject = async () => { throw new Error('bug'); };
    const retries = [{ when: reject }, { delay: reject }].map((own) => ({ retry: { retries: 1, ...own } }));
    for (const [at, options] of [{ condition: reject }, { mapError: reject }, ...retries].entries()) {
      const x = spud.createAsyncAction('x' + at, () => Promise.reject('no'), options);
      console.log((await store.dispatch(x()).settled()).status);
    }
    try { spud.createAsyncAction('y', () => 1, { key: reject })(); } catch (error) { console.error('', error); }
    await new Promise((resolve) => setTimeout(resolve));
  `);
  const lines = ['condition', 'mapError', 'when', 'delay'].map((name) => `${name}\nerror\n`);
  expect(result).toEqual(succeeded(`${lines.join('')}key\n`));
});
