import {
  clearAll,
  createAsyncAction,
  isAnyOf,
  selectAsyncState,
  withRecovery,
  workflow,
} from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { COMPLETE, storeFor } from '../support/races';
import { never } from '../support/store';

// Each takes whether it is mended, and gives a setUp.
const rollback = (isMended) => (tools) => {
  const star = createAsyncAction('star', never, { concurrency: 'queue' });
  function reducer(state = { shown: false, confirmed: false }, action) {
    if (star.started.match(action)) return { ...state, shown: action.payload, before: state.shown };
    if (!isMended) return star.failed.match(action) ? { ...state, shown: state.before } : state;
    if (!star.match(action)) return state;
    const confirmed = star.done.match(action) ? action.payload.params : state.confirmed;
    return { confirmed, shown: action.meta.spud.pending ? state.shown : confirmed };
  }
  let onServer = false;
  const { stub, stepsOf, app } = storeFor(tools, reducer);
  stub(star, (starred) => void (onServer = starred), { mayFail: true });
  return {
    steps: stepsOf(star(true), star(false)),
    atEnd: () => expect(app().shown).toBe(onServer),
  };
};

const staleDone = (isMended) => (tools) => {
  const search = createAsyncAction('search', never);
  const isTaken = (action) => search.done.match(action) && !(isMended && action.meta.spud.stale);
  const { stub, stepsOf, app } = storeFor(tools, (found = '', action) =>
    isTaken(action) ? action.payload.result : found,
  );
  stub(search, (text) => text);
  return { steps: stepsOf(search('w'), search('wren')), atEnd: () => expect(app()).toBe('wren') };
};

const stuckFlag = (isMended) => (tools) => {
  const load = createAsyncAction('load', never);
  const isEnding = isAnyOf(load.done, load.failed, ...(isMended ? [load.cancelled] : []));
  const reducer = (isLoading = false, action) =>
    load.started.match(action) || (isLoading && !isEnding(action));
  const { stub, stepsOf, app, getState } = storeFor(tools, reducer);
  stub(load, () => 1, { mayFail: true });
  const always = () => expect(app()).toBe(selectAsyncState(getState(), load).status === 'waiting');
  return { steps: stepsOf(load(), load.cancel()), always };
};

const writeAfterLogOut = (isMended) => (tools) => {
  const steps = async (_, { dispatch }) =>
    dispatch({ type: 'orders', payload: await tools.later('orders', () => 3) });
  const load = createAsyncAction('load', isMended ? workflow(steps) : steps);
  const reducer = (orders = 0, action) =>
    clearAll.match(action) ? 0 : action.type === 'orders' ? action.payload : orders;
  const { stepsOf, app } = storeFor(tools, reducer);
  return { steps: stepsOf(load(), clearAll()), atEnd: () => expect(app()).toBe(0) };
};

const doubleRefresh = (isMended) => (tools) => {
  let refreshes = 0;
  const refresh = createAsyncAction('refresh', never, { concurrency: 'join' });
  function get() {
    const isFresh = refreshes > 0;
    return tools.later('GET', () => isFresh || Promise.reject({ status: 401 }));
  }
  const byHand = (_, { dispatch }) => get().catch(() => dispatch(refresh()).then(get));
  const recovering = withRecovery(get, { when: ({ status }) => status === 401, recover: refresh });
  const load = createAsyncAction('load', isMended ? recovering : byHand);
  const { stub, stepsOf } = storeFor(tools);
  stub(refresh, () => ++refreshes);
  return { steps: stepsOf(load(1), load(2)), always: () => expect(refreshes).toBeLessThan(2) };
};

const timeoutRace = (isMended) => (tools) => {
  const saved = [];
  const save = createAsyncAction('save', never, { timeout: 5000, retry: 1 });
  const { stub, stepsOf } = storeFor(tools);
  stub(
    save,
    (_, { requestId }) => (isMended && saved.includes(requestId)) || saved.push(requestId),
  );
  return { steps: stepsOf(save()), always: () => expect(saved.length).toBeLessThan(2) };
};

test.each([
  ['a rollback to the value before', rollback, /^s s 1! 2$/],
  ['a stale done', staleDone, /^s s 2 1$/],
  ['a flag that cancelled never clears', stuckFlag, /^s s$/],
  ['a write after log-out', writeAfterLogOut, /^s s 1$/],
  // Two steps, two 401s and two refreshes.
  ['two refreshes', doubleRefresh, /^(\S+ ){5}\S+$/],
  // The step, the timeout, the back-off and both attempts.
  ['a save that races its timeout', timeoutRace, /^s t (\S+ ){2}\S+$/],
])(
  'it finds %s in the shortest schedule, and passes the mended version',
  async (_, setUpFor, shortest) => {
    for (const seed of [1, 2, 3]) {
      const failure = await exploreRaces(setUpFor(false), { seed }).catch((error) => error);
      expect(failure).toMatchObject({
        name: 'RaceFailure',
        replay: expect.stringMatching(shortest),
        cause: { matcherResult: { pass: false } },
      });
      const { replay, message } = failure;
      await expect(exploreRaces(setUpFor(false), { replay })).rejects.toMatchObject({
        replay,
        message,
      });
    }
    expect(await exploreRaces(setUpFor(true))).toEqual(COMPLETE);
  },
);

test('the story tells the moves, the actions, the check and the way to replay', async () => {
  const { message, replay } = await exploreRaces(staleDone(false)).catch((error) => error);
  expect(message.split('\n\n')).toEqual([
    'redux-spud: the check "atEnd" failed when things happened in this order:',
    [
      '  1. Step 1 runs',
      '       → search_STARTED of call 1, search("w")',
      '  2. Step 2 runs',
      '       → search_STARTED of call 2, search("wren")',
      '  3. The work of call 2, search("wren"), ends',
      '       → search_DONE of call 2, search("wren"): "wren"',
      '  4. The work of call 1, search("w"), ends',
      '       → search_DONE of call 1, search("w"): "w" (stale: a newer call has already ended)',
    ].join('\n'),
    expect.stringContaining('toBe'),
    expect.stringContaining('Expected'),
    "To run this order alone: exploreRaces(setUp, { replay: 's s 2 1' })",
  ]);
  expect(await exploreRaces(staleDone(true), { replay })).toEqual({
    schedules: 1,
    isComplete: false,
  });
});
