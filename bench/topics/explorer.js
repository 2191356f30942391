// How fast the explorer goes through schedules, and what it keeps.
import { asyncStatusReducer, createAsyncAction } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { createStore } from '../contenders.js';
import { echo, heapUsed, time } from '../timing.js';

/** Explores `count` schedules of parallel calls that may fail, in as many passes as that takes. */
async function exploreCalls(calls, count, atEnd) {
  const load = createAsyncAction('load', echo);
  function setUp({ createTestMiddleware }) {
    const middleware = createTestMiddleware();
    middleware.stub(load, echo, { mayFail: true });
    const { dispatch } = createStore(asyncStatusReducer, middleware);
    return { steps: Array.from({ length: calls }, (_, id) => () => dispatch(load(id))), atEnd };
  }
  while (count) count -= (await exploreRaces(setUp, { maxSchedules: count })).schedules;
}

export const SCENARIOS = {
  schedules: async (calls) => 1e6 / (await time(500, () => exploreCalls(calls, 500))),

  /** Taken inside the last schedule, when all that the explorer keeps is still alive. */
  async explorerHeap(count) {
    let left = count;
    let heap;
    await exploreCalls(7, count, () => --left || (heap = heapUsed()));
    return heap / 1024;
  },
};

export const TABLES = [
  { title: 'The explorer: schedules a second, by calls', scenario: 'schedules', rows: [3, 5] },
  {
    title: 'The explorer: heap by schedules, kB',
    scenario: 'explorerHeap',
    rows: [10_000, 100_000],
  },
].map((table) => ({ ...table, engines: ['node'] }));
