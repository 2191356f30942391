// What one action's calls cost, against other libraries and at scale.
import { CONTENDERS, createStore } from '../contenders.js';
import { echo, EVERYWHERE, heapUsed, time, timeCalls } from '../timing.js';

const ignore = () => {};

async function timeContender(name, sideEffect, status) {
  const { store, call } = await CONTENDERS[name](sideEffect);
  const settle = status === 'error' ? (id) => call(id).catch(ignore) : call;
  return timeCalls({ store, call: settle }, status);
}

async function setUpSpud(sideEffect, options) {
  const { asyncStatusReducer, createAsyncAction, spudMiddleware } = await import('redux-spud');
  const store = createStore(asyncStatusReducer, spudMiddleware);
  const load = createAsyncAction('load', sideEffect, options);
  return { store, call: (params) => store.dispatch(load(params)) };
}

async function timeBurst(count, options) {
  const { call } = await setUpSpud(echo, options);
  return time(count, () => Promise.all(Array.from({ length: count }, (_, id) => call(id))));
}

export const SCENARIOS = {
  success: (name) => timeContender(name, echo, 'success'),
  failure: (name) => timeContender(name, () => Promise.reject(new Error('no')), 'error'),
  signal: (name) => timeContender(name, async (_, { signal }) => signal.aborted, 'success'),

  async foreign(name) {
    const { store } = await CONTENDERS[name](echo);
    return time(10_000, () => {
      for (let id = 0; id < 10_000; id++) store.dispatch({ type: 'foreign', payload: id });
    });
  },

  async keys(count) {
    const { store, call } = await setUpSpud(echo, { key: (id) => id % count });
    for (let id = 0; id < count; id++) await call(id);
    return timeCalls({ store, call });
  },

  inFlight: (count) => timeBurst(count),
  queued: (count) => timeBurst(count, { concurrency: 'queue' }),

  async heapGrowth(count) {
    const { call } = await setUpSpud(echo);
    let id = 0;
    while (id < 100_000) await call(id++);
    const before = heapUsed();
    while (id < count) await call(id++);
    const growth = heapUsed() - before;
    // Keeps the store alive until after the measurement.
    await call(id);
    return growth;
  },

  async bytesInFlight(name) {
    const count = 100_000;
    const pending = new Promise(ignore);
    const { call } = await CONTENDERS[name](() => pending);
    const tasks = new Array(count).fill();
    const before = heapUsed();
    for (let id = 0; id < count; id++) tasks[id] = call(id);
    return (heapUsed() - before) / tasks.length;
  },
};

const MAIN = ['hand-written redux-thunk', 'redux-spud', 'createAsyncThunk'];

const TIMES = [
  { title: 'An awaited call, µs', scenario: 'success', rows: Object.keys(CONTENDERS) },
  { title: 'A failing call, µs', scenario: 'failure', rows: MAIN },
  { title: 'A call that reads signal, µs', scenario: 'signal', rows: MAIN.slice(1) },
  { title: 'A foreign action, µs', scenario: 'foreign', rows: MAIN.slice(0, 2) },
  { title: 'A call by keys in the state, µs', scenario: 'keys', rows: [1000, 10_000, 100_000] },
  { title: 'A call by calls in flight, µs', scenario: 'inFlight', rows: [10_000, 100_000] },
  { title: 'A call by calls queued, µs', scenario: 'queued', rows: [10_000, 100_000] },
];

const HEAPS = [
  {
    title: 'Heap growth from 100,000 finished calls to more, B',
    scenario: 'heapGrowth',
    rows: [1e6],
  },
  { title: 'Heap held by a call in flight, B', scenario: 'bytesInFlight', rows: MAIN },
];

export const TABLES = [
  ...TIMES.map((table) => ({ ...table, engines: EVERYWHERE })),
  ...HEAPS.map((table) => ({ ...table, engines: ['node'] })),
];
