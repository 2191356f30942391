// A middleware that dispatches before `next` gets its action to the reducers ahead of the event.
import { asyncStatusReducer, clearAll, createAsyncAction, withOptimisticUpdates } from 'redux-spud';
import { flush, manual, setUp, viaJson } from '../support/store';

describe.each(['before', 'after'])('a middleware %s ours', (side) => {
  /** `overtake(matches, ...actions)` dispatches them ahead of the next event that matches. */
  function setUpOvertaking(options, reducer) {
    let plan;
    const middleware = (store) => (next) => (action) => {
      if (plan?.matches(action)) {
        const { actions } = plan;
        plan = undefined;
        // The app's own action changes the state first, which must not hide the overtaking.
        [{ type: 'count' }, ...actions].forEach(store.dispatch);
      }
      return next(action);
    };
    const bed = setUp({
      [side]: [middleware],
      wrap: withOptimisticUpdates,
      reducer: (count = 0, action) => (reducer?.(action), count + (action.type === 'count')),
    });
    const { runs, sideEffect } = manual();
    const x = createAsyncAction('x', sideEffect, options);
    const overtake = ({ match }, ...actions) => (plan = { matches: match, actions });
    return { ...bed, runs, x, overtake };
  }

  test('that logs out on failed ends the wait, and the log replays', async () => {
    const { dispatch, runs, x, overtake, stateOf, slice, log } = setUpOvertaking();
    [x(1), x(2)].forEach(dispatch);
    overtake(x.failed, clearAll());
    runs[0].reject('401');
    await flush();
    expect(stateOf(x)).toMatchObject({ status: 'error', error: { message: '401' } });
    expect(viaJson(log).reduce(asyncStatusReducer, {})).toEqual(slice());
  });

  test('that logs out on done keeps the result out of the status', async () => {
    const { dispatch, runs, x, overtake, slice } = setUpOvertaking();
    const task = dispatch(x());
    overtake(x.done, clearAll());
    runs[0].resolve('private');
    expect([await task, slice()]).toEqual(['private', {}]);
  });

  test.each([{}, { key: () => 'k' }])('that retries on failed still waits: %j', async (options) => {
    const { dispatch, runs, x, overtake, stateOf } = setUpOvertaking(options);
    dispatch(x());
    overtake(x.failed, x());
    runs[0].reject('no');
    await flush();
    expect(stateOf(x).status).toBe('waiting');
    runs[1].resolve('yes');
    await flush();
    expect(stateOf(x)).toMatchObject({ status: 'success', data: 'yes' });
  });

  test('that cancels on started leaves no wait and no guess, and marks the event stale', () => {
    const { store, dispatch, runs, x, overtake, log } = setUpOvertaking({ optimistic: true });
    overtake(x.started, x.cancel());
    dispatch(x());
    expect([store.getState(), runs]).toEqual([{ app: 1, asyncStatus: {} }, []]);
    expect(log.at(-1).meta.spud).toMatchObject({ phase: 'started', stale: true });
  });

  test('that cancels a superseding call leaves no guess', () => {
    const options = { optimistic: true, concurrency: 'latest' };
    const { store, dispatch, x, overtake } = setUpOvertaking(options);
    dispatch(x(1));
    overtake(x.cancelled, x.cancel());
    dispatch(x(2));
    expect(store.getState()).toEqual({ app: 1, asyncStatus: { x: { status: 'idle' } } });
  });

  test("that supersedes on progress does not give the new call the old one's", () => {
    const { dispatch, runs, x, overtake, stateOf } = setUpOvertaking({ concurrency: 'latest' });
    dispatch(x(1));
    overtake(x.progress, x(2));
    runs[0].context.progress(50);
    expect(stateOf(x)).toEqual({ status: 'waiting' });
  });

  test('does not hide that a reducer then threw on the ending', async () => {
    const { dispatch, runs, x, overtake, stateOf } = setUpOvertaking({}, ({ type }) => {
      if (type === 'x_DONE') throw new Error('bug');
    });
    const task = dispatch(x());
    overtake(x.done);
    runs[0].resolve();
    await expect(task).rejects.toThrow('bug');
    expect(stateOf(x).status).toBe('idle');
  });
});

test('an ending that the reducers already have is left as it was', async () => {
  const { dispatch, once, log } = setUp();
  const x = createAsyncAction('x', (id) => id);
  once(x.done.match, () => dispatch(x(2)));
  await dispatch(x(1));
  expect(log[1].meta.spud).toMatchObject({ phase: 'done', pending: 0, pendingInType: 0 });
});
