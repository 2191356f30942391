// A middleware that dispatches before `next` gets its action to the reducers ahead of the event.
import { configureStore, createReducer } from '@reduxjs/toolkit';
import { combineReducers } from 'redux';
import {
  asyncStatusReducer,
  spudMiddleware,
  clearAll,
  createAsyncAction,
  withOptimisticUpdates,
} from 'redux-spud';
import { UNTIMED_CHECKS } from '../support/stopwatch';
import { flush, HANDLINGS, manual, setUp, viaJson } from '../support/store';

const MIDDLEWARES = ['before', 'after'].flatMap((side) =>
  Object.keys(HANDLINGS).map((handling) => [side, handling]),
);

describe.each(MIDDLEWARES)('a middleware %s ours that %s every action, and', (side, handling) => {
  /** Each action that it got, and how that read then. Only a mark as stale may change one. */
  const seen = new Map();
  afterEach(() => {
    for (const [action, text] of seen) {
      if (!action.meta?.spud.stale) expect(JSON.stringify(action)).toBe(text);
    }
    seen.clear();
  });

  /** `overtake(matches, ...actions)` dispatches them ahead of the next event that matches. */
  function setUpOvertaking(options, reducer) {
    let plan;
    const middleware = (store) => (next) => (given) => {
      seen.set(given, JSON.stringify(given));
      const action = HANDLINGS[handling](given);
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
    const root = withOptimisticUpdates(combineReducers({ asyncStatus: asyncStatusReducer }));
    const replay = () => JSON.stringify(viaJson(bed.log).reduce(root, undefined));
    return { ...bed, runs, x, overtake, replay };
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

  test('that cancels on started leaves no wait and no guess, in a replay too', () => {
    const { store, dispatch, runs, x, overtake, log, replay } = setUpOvertaking({
      optimistic: true,
    });
    overtake(x.started, x.cancel());
    dispatch(x());
    expect([store.getState(), runs]).toEqual([{ app: 1, asyncStatus: {} }, []]);
    expect(replay()).not.toMatch(/waiting|guesses/);
    // A frozen event or a copy cannot be marked, so another event puts the log right.
    const last = handling === 'passes' ? { phase: 'started', stale: true } : { phase: 'abandoned' };
    expect(log.at(-1).meta.spud).toMatchObject(last);
  });

  test('that aborts on started, with no action of its own, leaves no wait', () => {
    const { dispatch, x, overtake, slice } = setUpOvertaking();
    const controller = new AbortController();
    overtake({ match: (action) => x.started.match(action) && controller.abort() });
    dispatch(x(1, { signal: controller.signal }));
    expect(slice()).toEqual({});
  });

  test('that cancels a superseding call leaves no guess', () => {
    const options = { optimistic: true, concurrency: 'latest' };
    const { store, dispatch, x, overtake, replay } = setUpOvertaking(options);
    dispatch(x(1));
    overtake(x.cancelled, x.cancel());
    dispatch(x(2));
    expect(store.getState()).toEqual({ app: 1, asyncStatus: { x: { status: 'idle' } } });
    expect(replay()).not.toMatch(/waiting|guesses/);
  });

  test("that supersedes on progress does not give the new call the old one's", () => {
    const { dispatch, runs, x, overtake, stateOf } = setUpOvertaking({ concurrency: 'latest' });
    dispatch(x(1));
    overtake(x.progress, x(2));
    runs[0].context.progress(50);
    expect(stateOf(x)).toEqual({ status: 'waiting' });
  });

  test('that starts a call of another key on done leaves that key waiting', async () => {
    const { dispatch, runs, x, overtake, stateOf } = setUpOvertaking({ key: (id) => id });
    dispatch(x('a'));
    overtake(x.done, x('b'));
    runs[0].resolve('A');
    await flush();
    expect(['a', 'b'].map((key) => stateOf(x, key).status)).toEqual(['success', 'waiting']);
  });

  test('that changes the state on done shows no outcome early, and adds no event', async () => {
    const { store, dispatch, runs, x, overtake, stateOf, phases } = setUpOvertaking({
      optimistic: true,
    });
    dispatch(x());
    const statuses = [];
    store.subscribe(() => statuses.push(stateOf(x).status));
    overtake(x.done, { type: 'count' });
    runs[0].resolve();
    await flush();
    expect(statuses).toEqual(['waiting', 'waiting', 'success']);
    expect(phases()).toEqual(['started', 'count', 'count', 'done']);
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

test.each(['before', 'after'])(
  'a done that a log-out overtakes %s ours is marked stale',
  async (side) => {
    const x = createAsyncAction('x', () => 'private');
    const logOut = (store) => (next) => (action) => {
      if (x.done.match(action)) store.dispatch(clearAll());
      return next(action);
    };
    const reducer = (kept = null, action) =>
      x.done.match(action) && !action.meta.spud.stale ? action.payload.result : kept;
    const { dispatch, store } = setUp({ [side]: [logOut], reducer });
    await dispatch(x());
    expect(store.getState()).toEqual({ app: null, asyncStatus: {} });
  },
);

test.each(['prepend', 'concat'])(
  'an audit middleware may give Immer each done: %s',
  async (add) => {
    const x = createAsyncAction('x', () => 'result');
    const audit = (store) => (next) => (action) => {
      if (x.done.match(action)) store.dispatch({ type: 'audit', payload: action });
      return next(action);
    };
    const trail = createReducer([], (builder) =>
      builder.addCase('audit', (events, { payload }) => void events.push(payload)),
    );
    const { dispatch, getState } = configureStore({
      reducer: { trail, asyncStatus: asyncStatusReducer },
      middleware: (getDefault) => getDefault(UNTIMED_CHECKS).prepend(spudMiddleware)[add](audit),
    });
    expect(await dispatch(x())).toBe('result');
    expect(getState().asyncStatus.x).toEqual({ status: 'success', data: 'result' });
    expect(Object.isFrozen(getState().trail[0].meta.spud)).toBe(true);
  },
);

test("an action that copies the held event's meta does not hide a later overtaking", async () => {
  const x = createAsyncAction('x', () => 'private');
  const logOut = (store) => (next) => (action) => {
    if (x.done.match(action))
      [{ type: 'audit', meta: action.meta }, clearAll()].forEach(store.dispatch);
    return next(action);
  };
  const { dispatch, slice } = setUp({ after: [logOut], reducer: (count = 0) => count + 1 });
  await dispatch(x());
  expect(slice()).toEqual({});
});
