// A workflow of three steps, in which the whole and each step have their own start and end.
import { createStore } from '../contenders.js';
import { echo, EVERYWHERE, timeCalls } from '../timing.js';

const STEPS = ['reserve', 'price', 'pay'];

function statusByName(state = {}, { name, status, payload }) {
  if (!name) return state;
  return { ...state, [name]: { status, data: status === 'success' ? payload : state[name]?.data } };
}

const WORKFLOWS = {
  async 'redux-spud'() {
    const { asyncStatusReducer, createAsyncAction, spudMiddleware, workflow } =
      await import('redux-spud');
    const store = createStore(asyncStatusReducer, spudMiddleware);
    const steps = STEPS.map((name) => createAsyncAction(name, echo));
    const checkout = createAsyncAction(
      'checkout',
      workflow(async (value, { dispatch }) => {
        for (const step of steps) value = await dispatch(step(value));
        return value;
      }),
    );
    return { store, call: (params) => store.dispatch(checkout(params)) };
  },

  async 'redux-saga'() {
    const { call, put, takeEvery } = await import('redux-saga/effects');
    const sagas = (await import('redux-saga')).default();
    const store = createStore(statusByName, sagas);
    function* step(name, params) {
      yield put({ type: 'STARTED', name, status: 'waiting', payload: params });
      const result = yield call(echo, params);
      yield put({ type: 'DONE', name, status: 'success', payload: result });
      return result;
    }
    function* checkout({ payload, resolve }) {
      for (const name of STEPS) payload = yield call(step, name, payload);
      yield put({ type: 'DONE', name: 'checkout', status: 'success', payload });
      resolve(payload);
    }
    sagas.run(function* watch() {
      yield takeEvery('CHECKOUT', checkout);
    });
    const request = { type: 'CHECKOUT', name: 'checkout', status: 'waiting' };
    return {
      store,
      call: (payload) => new Promise((resolve) => store.dispatch({ ...request, payload, resolve })),
    };
  },
};

/** Starts a tree of `size` calls that never end, and gives its task once they have all begun. */
async function startTree(shape, size) {
  const { asyncStatusReducer, createAsyncAction, spudMiddleware, workflow } =
    await import('redux-spud');
  const store = createStore(asyncStatusReducer, spudMiddleware);
  const node = createAsyncAction(
    'node',
    workflow((below, { dispatch }) => {
      if (!below) return new Promise(() => {});
      if (shape === 'chain') return dispatch(node(below - 1));
      return Promise.all(Array.from({ length: below }, () => dispatch(node(0))));
    }),
  );
  const task = store.dispatch(node(size - 1));
  await new Promise((resolve) => setTimeout(resolve));
  return { task };
}

export const SCENARIOS = {
  workflow: async (name) => timeCalls(await WORKFLOWS[name]()),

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

  /** Each workflow joins in a turn of its own, as the rows of a list that mount one by one do. */
  async joinLoad(size) {
    const { asyncStatusReducer, createAsyncAction, ensureLoaded, spudMiddleware, workflow } =
      await import('redux-spud');
    const load = createAsyncAction('load', () => new Promise(() => {}));
    const row = createAsyncAction(
      'row',
      workflow((_, context) => ensureLoaded(context, load)),
    );
    const rounds = [];
    while (rounds.length < 5) {
      const store = createStore(asyncStatusReducer, spudMiddleware);
      const start = performance.now();
      for (let count = 0; count < size; count++) {
        store.dispatch(row());
        await null;
      }
      rounds.push(((performance.now() - start) * 1000) / size);
    }
    return Math.min(...rounds);
  },
};

export const TABLES = [
  {
    title: 'A workflow of three steps, µs',
    scenario: 'workflow',
    rows: ['redux-saga', 'redux-spud'],
  },
  {
    title: 'Cancelling a chain, µs for each of its calls',
    scenario: 'cancelTree',
    args: ['chain'],
    rows: [500, 5000],
  },
  {
    title: 'Cancelling siblings, µs for each',
    scenario: 'cancelTree',
    args: ['siblings'],
    rows: [1000, 10_000],
  },
  {
    title: 'Workflows that join one load, µs for each',
    scenario: 'joinLoad',
    rows: [1000, 4000],
  },
].map((table) => ({ ...table, engines: EVERYWHERE }));
