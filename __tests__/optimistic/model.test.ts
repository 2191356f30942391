// After every action, the store must show a plain replay of the real actions, then of the guesses.
import fc from 'fast-check';
import { cancelAll, clearAll, createAsyncAction, selectConfirmed } from 'redux-spud';
import { MODES } from '../../src/actions/concurrency';
import { flush, manual, viaJson } from '../support/store';
import { openApp, TICK, ticks } from './app';

const KEY = '@@redux-spud/guesses';

const options = fc.record(
  {
    concurrency: fc.constantFrom(...Object.keys(MODES)),
    debounce: fc.constant(10),
    timeout: fc.constant(25),
    retry: fc.constant({ retries: 1, delay: 5 }),
    scope: fc.constant('all'),
    limit: fc.constant(1),
    key: fc.constant((id) => id % 2),
  },
  { requiredKeys: ['concurrency'] },
);

const MOVES = ['write', 'write', 'write', 'write', 'cycle', 'resolve', 'resolve', 'resolve']
  .concat(['reject', 'poison', 'progress', 'cancelTask', 'abort', 'wait', 'wait', 'tick'])
  .concat(['refetch', 'cancel', 'cancelAll', 'clearAll']);

const moves = fc.array(fc.tuple(fc.constantFrom(...MOVES), fc.nat(20)), {
  minLength: 5,
  maxLength: 30,
});

/** Order matters to it, and it throws on a poisoned result, and on some guesses in some states. */
function rows(state = [], { type, payload, meta }) {
  if (type === 'refetch') return state.slice(payload);
  if (meta?.spud.phase !== 'done') return state;
  const { result } = payload;
  if (result === 'poison' || (meta.optimistic && (state.length + payload.params) % 7 === 0)) {
    throw new Error('refused');
  }
  return [{ result, isSending: !!meta.optimistic, tags: [] }, ...state];
}

/** The rule, worked out from the log alone. `last` is how many of its actions have happened. */
function expected({ root, log }, last, requests) {
  const happened = log.slice(0, last);
  const confirmed = happened.reduce(root, root(undefined, { type: 'init' }));
  const hasEnded = (requestId) =>
    happened.some(
      ({ meta }) => meta?.spud.requestId === requestId && meta.spud.pending !== undefined,
    );
  // A call counts from its `started`, or from the `cancelled` before it, of the one it supersedes.
  const isStart = ({ meta }) => meta?.spud.phase === 'started';
  const isHandover =
    happened.findLastIndex(({ payload }) => payload?.reason === 'superseded') >
    happened.findLastIndex(isStart);
  const inFlight = log
    .filter(isStart)
    .slice(0, happened.filter(isStart).length + (isHandover ? 1 : 0))
    .filter(({ meta }) => !hasEnded(meta.spud.requestId));

  let shownRows = confirmed.rows;
  for (const { payload: params } of inFlight) {
    const done = requests.get(params).done({ params, result: `guess ${params}` });
    try {
      shownRows = rows(shownRows, { ...done, meta: { ...done.meta, optimistic: true } });
    } catch {
      // It is left out.
    }
  }
  return { confirmed, shown: { ...confirmed, rows: shownRows }, count: inFlight.length };
}

async function play(allOptions, script, reasons) {
  const { runs, sideEffect } = manual();
  const optimistic = (id) => `guess ${id}`;
  const actions = allOptions.map((each, at) =>
    createAsyncAction(`write${at}`, sideEffect, { ...each, optimistic }),
  );
  const app = openApp({ rows, ticks });
  const requests = new Map();
  const calls = [];

  function write(at, creatorOf) {
    const action = actions[at % actions.length];
    const controller = new AbortController();
    const id = requests.size;
    requests.set(id, action);
    const task = app.dispatch(creatorOf(action)(id, { signal: controller.signal }));
    calls.push({ task, controller });
  }

  const pick = (list, at) => list.at(-1 - (at % Math.min(list.length, 3)));
  const perform = {
    write: (at) => write(at, (action) => action),
    cycle: (at) => write(at, (action) => action.cycle),
    resolve: (at) => pick(runs, at)?.resolve(`result ${at}`),
    reject: (at) => pick(runs, at)?.reject(new Error('no')),
    poison: (at) => pick(runs, at)?.resolve('poison'),
    progress: (at) => pick(runs, at)?.context.progress(at),
    cancelTask: (at) => pick(calls, at)?.task.cancel(),
    abort: (at) => pick(calls, at)?.controller.abort(),
    wait: (at) => jest.advanceTimersByTime(at * 2),
    tick: () => app.dispatch(TICK),
    refetch: (at) => app.dispatch({ type: 'refetch', payload: at % 2 }),
    cancel: (at) => app.dispatch(actions[at % actions.length].cancel()),
    cancelAll: () => app.dispatch(cancelAll()),
    clearAll: () => app.dispatch(clearAll()),
  };
  for (const [move, at] of [...script, ['cancelAll']]) {
    perform[move](at);
    await flush();
  }
  for (const { payload, meta } of app.log) reasons.add(payload?.reason ?? meta?.spud.phase);
  return { app, requests };
}

test('the shown state follows the rule in every mode, however calls end', async () => {
  jest.useFakeTimers();
  jest.spyOn(console, 'warn').mockImplementation(() => {});
  const reasons = new Set();
  const property = fc.asyncProperty(
    fc.array(options, { minLength: 1, maxLength: 2 }),
    moves,
    async (allOptions, script) => {
      const { app, requests } = await play(allOptions, script, reasons);
      let fromJson;
      app.seen.forEach((state, at) => {
        const { confirmed, shown, count } = expected(app, at + 1, requests);
        const { [KEY]: bookkeeping, ...visible } = state;
        expect(visible).toEqual(shown);
        expect(bookkeeping?.guesses.length).toBe(count || undefined);
        expect(selectConfirmed(viaJson(state))).toEqual(confirmed);
        // The same comes of a log, and of each state, that has been through JSON.
        fromJson = viaJson(app.reducer(fromJson, viaJson(app.log[at])));
        expect({ ...fromJson, [KEY]: undefined }).toEqual(shown);
      });
    },
  );
  await fc.assert(property, { seed: 18, numRuns: Number(process.env.MODEL_RUNS ?? 250) });
  jest.useRealTimers();
  const endings = ['done', 'failed', 'cancelled', 'superseded', 'toggled', 'aborted', 'cleared'];
  expect([...reasons]).toEqual(expect.arrayContaining([...endings, 'storeError']));
});
