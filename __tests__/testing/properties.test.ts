// The explorer against a simulation in real time, on small random scenarios.
import fc from 'fast-check';
import { createAsyncAction, workflow } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { failureOf, storeFor } from '../support/races';
import { isPossible, possibleOrders } from './realTimes';

const numRuns = Number(process.env.MODEL_RUNS ?? 300);
const seed = Number(process.env.MODEL_SEED ?? 1);

jest.setTimeout(120_000 + numRuns * 200);
// A scenario may have only steps.
beforeEach(() => jest.spyOn(console, 'warn').mockImplementation(() => {}));

const LIBRARY_KINDS = ['delay', 'delay', 'debounce', 'timeout', 'later'];
const ALL_KINDS = [...LIBRARY_KINDS, 'setTimeout', 'setTimeout', 'setTimeout', 'clear'];
/** Each part hangs on the set-up, a step or an earlier part. Short times make many ties. */
const scenarioOf = (kinds) =>
  fc
    .record({
      stepCount: fc.integer({ min: 1, max: 3 }),
      parts: fc.array(
        fc.record({
          kind: fc.constantFrom(...kinds),
          time: fc.integer({ min: 0, max: 7 }),
          parent: fc.noBias(fc.nat(999)),
        }),
        { minLength: 2, maxLength: 5 },
      ),
    })
    .map(({ stepCount, parts }) => {
      const [setUp, ...steps] = Array.from({ length: stepCount + 1 }, () => []);
      const parents = [setUp, ...steps];
      const clearable = [];
      parts.forEach(({ kind, time, parent }, at) => {
        const order = { kind, name: `${kind} ${at}`, then: [] };
        if (kind === 'clear') order.target = clearable[time % clearable.length];
        else if (kind !== 'later') order.time = time;
        // A debounce of 0 is none.
        if (kind === 'debounce') order.time ||= 1;
        if (kind === 'setTimeout') clearable.push(order.name);
        parents[parent % parents.length].push(order);
        if (kind !== 'clear') parents.push(order.then);
      });
      return { setUp, steps };
    });

/** The same scenario on a real store. `atEnd` gets what happened. */
const setUpOf = (scenario, readsTime, atEnd) => (tools) => {
  const { dispatch } = storeFor(tools);
  const start = readsTime && Date.now();
  const events = [];
  const handles = new Map();
  let lastDebounce;

  function happen({ name, then = [] }) {
    events.push({ name, time: readsTime && Date.now() - start });
    for (const order of then) STARTERS[order.kind](order, () => happen(order));
  }
  const call = (name, sideEffect, options) =>
    dispatch(createAsyncAction(name, sideEffect, options)());
  const STARTERS = {
    setTimeout: ({ name, time }, end) => handles.set(name, setTimeout(end, time)),
    clear: ({ target }) => clearTimeout(handles.get(target)),
    later: ({ name }, end) => tools.later(name, String).then(end),
    delay: ({ name, time }, end) =>
      call(
        name,
        workflow((_, { delay }) => delay(time)),
      ).then(end),
    debounce({ name, time }, end) {
      lastDebounce?.cancel();
      lastDebounce = call(name, String, { debounce: time });
      lastDebounce.then(end, () => {});
    },
    timeout: ({ name, time }, end) =>
      call(name, () => tools.later(name, String).then(end), { timeout: time }).catch(() =>
        happen({ name: `${name} timeout` }),
      ),
  };

  happen({ then: scenario.setUp });
  return {
    steps: scenario.steps.map((then, at) => () => happen({ name: `step ${at}`, then })),
    atEnd: () => atEnd(events.slice(1)),
  };
};

const orderOf = (events) => events.map(({ name }) => name).join();
const MAX_ORDERS = 150;

test.each([
  ["the library's timers", LIBRARY_KINDS, false, false],
  ["the app's timers too", ALL_KINDS, true, false],
  ['an app that reads the time', ALL_KINDS, true, true],
])('with %s, it tries each possible order once, and no other', async (_, kinds, timers, reads) => {
  const replays = [];
  const property = fc.asyncProperty(scenarioOf(kinds), fc.nat(), async (scenario, pick) => {
    const possible = possibleOrders(scenario);
    fc.pre(possible.length <= MAX_ORDERS);

    const tried = [];
    const result = await exploreRaces(
      setUpOf(scenario, reads, (events) => tried.push(events)),
      { timers },
    );
    expect(tried.map(orderOf).sort()).toEqual(possible.sort());
    expect(result).toEqual({ schedules: possible.length, isComplete: true });
    if (reads) expect(tried.filter((events) => !isPossible(scenario, events))).toEqual([]);

    // Any one of them can be told and replayed.
    const wrong = possible[pick % possible.length];
    const failing = setUpOf(scenario, reads, (events) => {
      if (orderOf(events) === wrong) throw events;
    });
    const { name, replay, cause } = await failureOf(failing, { timers });
    expect(name).toBe('RaceFailure');
    expect(await failureOf(failing, { timers, replay })).toMatchObject({ replay, cause });
    replays.push(replay);
  });
  await fc.assert(property, { seed, numRuns: Math.ceil(numRuns / 3) });
  if (numRuns >= 300) expect(replays.join()).toContain('+');
});
