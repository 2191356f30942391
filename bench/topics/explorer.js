// How fast the explorer goes through schedules, and what it keeps.
import { asyncStatusReducer, createAsyncAction } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { createStore } from '../contenders.js';
import { echo, heapUsed, time } from '../timing.js';

const load = createAsyncAction('load', echo);

/** A scenario of parallel calls, with these options for their stub and for the explorer. */
const WORKLOADS = {
  '3 calls that may fail': { calls: 3, stub: { mayFail: true } },
  '5 calls that may fail': { calls: 5, stub: { mayFail: true } },
  '3 round trips': { calls: 3, stub: { roundTrip: true } },
  '3 calls that may fail, under timers': { calls: 3, stub: { mayFail: true }, timers: true },
  '3 debounces': { calls: 3, debounces: [500, 300, 100] },
  '3 debounces, reading Date.now': { calls: 3, debounces: [500, 300, 100], timers: true },
};

/** Explores `count` schedules, in as many passes as that takes. */
async function explore({ calls, stub, timers, debounces }, count, atEnd) {
  const actions = debounces?.map((debounce, id) =>
    createAsyncAction(`load${id}`, echo, { debounce }),
  );
  function setUp({ createTestMiddleware }) {
    const middleware = createTestMiddleware();
    for (const action of actions ?? [load]) middleware.stub(action, echo, stub);
    const { dispatch } = createStore(asyncStatusReducer, middleware);
    const stepOf = (id) => () => dispatch((actions?.[id] ?? load)(timers ? Date.now() : id));
    return { steps: Array.from({ length: calls }, (_, id) => stepOf(id)), atEnd };
  }
  while (count) count -= (await exploreRaces(setUp, { timers, maxSchedules: count })).schedules;
}

/** Every real scenario has a check, and the explorer waits one more turn after it. */
const passes = () => {};

export const SCENARIOS = {
  schedules: async (name) => 1e6 / (await time(500, () => explore(WORKLOADS[name], 500, passes))),

  /** Taken inside the last schedule, when all that the explorer keeps is still alive. */
  async explorerHeap(count) {
    let left = count;
    let heap;
    const measure = () => --left || (heap = heapUsed());
    await explore({ calls: 7, stub: { mayFail: true } }, count, measure);
    return heap / 1024;
  },
};

export const TABLES = [
  {
    title: 'The explorer: schedules a second',
    scenario: 'schedules',
    rows: Object.keys(WORKLOADS),
  },
  {
    title: 'The explorer: heap by schedules, kB',
    scenario: 'explorerHeap',
    rows: [10_000, 100_000],
  },
].map((table) => ({ ...table, engines: ['node'] }));
