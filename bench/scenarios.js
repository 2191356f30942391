// Each scenario measures one figure, in Node or in a browser.
import { CONTENDERS, createStore } from './contenders.js';
import { startTree, WORKFLOWS } from './workflows.js';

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

function assertStatus(store, status) {
  if (JSON.stringify(store.getState()).includes(`"status":"${status}"`)) return;
  throw new Error(`The calls did not end in ${status}`);
}

async function timeContender(name, sideEffect, status) {
  const { store, call } = await CONTENDERS[name](sideEffect);
  const cost = await timeCalls(status === 'error' ? (id) => call(id).catch(ignore) : call);
  assertStatus(store, status);
  return cost;
}

async function setUpSpud(sideEffect, options) {
  const { asyncStatusReducer, createAsyncAction, spudMiddleware } = await import('redux-spud');
  const { dispatch } = createStore(asyncStatusReducer, spudMiddleware);
  const load = createAsyncAction('load', sideEffect, options);
  return { call: (params) => dispatch(load(params)) };
}

async function timeBurst(count, options) {
  const { call } = await setUpSpud(echo, options);
  return time(count, () => Promise.all(Array.from({ length: count }, (_, id) => call(id))));
}

/** Explores `count` schedules of parallel calls that may fail, in as many passes as that takes. */
async function exploreCalls(calls, count, atEnd) {
  const { asyncStatusReducer, createAsyncAction } = await import('redux-spud');
  const { exploreRaces } = await import('redux-spud/testing');
  const load = createAsyncAction('load', echo);
  function setUp({ createTestMiddleware }) {
    const middleware = createTestMiddleware();
    middleware.stub(load, echo, { mayFail: true });
    const { dispatch } = createStore(asyncStatusReducer, middleware);
    return { steps: Array.from({ length: calls }, (_, id) => () => dispatch(load(id))), atEnd };
  }
  while (count) count -= (await exploreRaces(setUp, { maxSchedules: count })).schedules;
}

function heapUsed() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

export const SCENARIOS = {
  async app(name, count) {
    const { APP_STORES } = await import('./appStores.js');
    const { store, call } = await APP_STORES[name](count);
    const cost = await timeCalls(call);
    assertStatus(store, 'success');
    return cost;
  },

  /** An unrelated action, beside a result of 5,000 rows. Needs a development build. */
  async toolkitChecks(checks) {
    const { configureStore } = await import('@reduxjs/toolkit');
    const { asyncStatusReducer, createAsyncAction, spudMiddleware } = await import('redux-spud');
    const warnAfter = Infinity;
    const serializableCheck = {
      'both checks': { warnAfter },
      'the mutation check': false,
      'both, with ignoredPaths': { warnAfter, ignoredPaths: ['asyncStatus'] },
    }[checks];
    const { dispatch } = configureStore({
      reducer: { asyncStatus: asyncStatusReducer },
      middleware: (defaults) => defaults({ serializableCheck }).prepend(spudMiddleware),
    });
    const rows = Array.from({ length: 5000 }, (_, id) => ({ id, name: `bird ${id}`, tags: ['a'] }));
    await dispatch(createAsyncAction('rows', () => rows)());
    return time(1, () => dispatch({ type: 'unrelated' }));
  },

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
    const { call } = await setUpSpud(echo, { key: (id) => id % count });
    for (let id = 0; id < count; id++) await call(id);
    return timeCalls(call);
  },

  async workflow(name) {
    const { store, call } = await WORKFLOWS[name]();
    const cost = await timeCalls(call);
    assertStatus(store, 'success');
    return cost;
  },

  async cancelTree(size, shape) {
    const rounds = [];
    while (rounds.length < 5) {
      const { task } = await startTree(shape, size);
      const start = performance.now();
      task.cancel();
      rounds.push(((performance.now() - start) * 1000) / size);
    }
    return Math.min(...rounds);
  },

  async mountRows(hook) {
    const { mountList } = await import('./reactList.js');
    return (await time(1, async () => (await mountList(hook)).unmount())) / 1000;
  },

  async updateRow(hook) {
    const { update } = await (await import('./reactList.js')).mountList(hook);
    let id = 0;
    return (await time(1, () => update(id++ % 1000))) / 1000;
  },

  schedules: async (calls) => 1e6 / (await time(500, () => exploreCalls(calls, 500))),

  /** Taken inside the last schedule, when all that the explorer keeps is still alive. */
  async explorerHeap(count) {
    let left = count;
    let heap;
    await exploreCalls(7, count, () => --left || (heap = heapUsed()));
    return heap / 1024;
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
