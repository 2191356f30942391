// Measures one figure and prints it: node --expose-gc bench/scenarios.js <scenario> <argument>
import assert from 'node:assert/strict';
import { CONTENDERS, createStore } from './contenders.js';

const ROUNDS = 12;
const ROUND_MS = 60;

const echo = async (params) => params;
const ignore = () => {};

/** Microseconds for each of the `count` operations that `batch` does: the fastest of some rounds. */
async function time(count, batch) {
  const rounds = [];
  while (rounds.length < ROUNDS) {
    const start = performance.now();
    let done = 0;
    for (; performance.now() - start < ROUND_MS; done += count) await batch();
    rounds.push(((performance.now() - start) * 1000) / done);
  }
  return Math.min(...rounds);
}

function timeCalls(call) {
  let id = 0;
  return time(500, async () => {
    for (let left = 500; left; left--) await call(id++);
  });
}

async function timeContender(name, sideEffect, status) {
  const { store, call } = await CONTENDERS[name](sideEffect);
  const cost = await timeCalls(status === 'error' ? (id) => call(id).catch(ignore) : call);
  assert.match(JSON.stringify(store.getState()), new RegExp(`"status":"${status}"`));
  return cost;
}

async function setUpSpud(sideEffect, options) {
  const { asyncStatusReducer, createAsyncAction, spudMiddleware } = await import('redux-spud');
  const { dispatch } = createStore(asyncStatusReducer, spudMiddleware);
  const define = (type) => {
    const action = createAsyncAction(type, sideEffect, options);
    return (params) => dispatch(action(params));
  };
  return { define, call: define('load') };
}

async function timeBurst(count, options) {
  const { call } = await setUpSpud(echo, options);
  return time(count, () => Promise.all(Array.from({ length: count }, (_, id) => call(id))));
}

function heapUsed() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const SCENARIOS = {
  success: (name) => timeContender(name, echo, 'success'),
  failure: (name) => timeContender(name, () => Promise.reject(new Error('no')), 'error'),
  signal: (name) => timeContender(name, async (_, { signal }) => signal.aborted, 'success'),

  async foreign(name) {
    const { store } = await CONTENDERS[name](echo);
    return time(10_000, () => {
      for (let id = 0; id < 10_000; id++) store.dispatch({ type: 'foreign', payload: id });
    });
  },

  async types(count) {
    const { define, call } = await setUpSpud(echo);
    for (let other = 1; other < count; other++) await define(`other${other}`)(0);
    return timeCalls(call);
  },

  async keys(count) {
    const { call } = await setUpSpud(echo, { key: (id) => id % count });
    for (let id = 0; id < count; id++) await call(id);
    return timeCalls(call);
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

const [scenario, argument] = process.argv.slice(2);
console.log(await SCENARIOS[scenario](Number(argument) || argument));
