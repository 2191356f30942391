// A call in a `configureStore` that keeps the status of many actions. The contenders do equal work:
// each keeps every status in one object, without Immer, and all get the same slices or none.
import { configureStore, createAsyncThunk, createSlice } from '@reduxjs/toolkit';
import { asyncStatusReducer, createAsyncAction, spudMiddleware } from 'redux-spud';
import { echo, EVERYWHERE, timeCalls } from '../timing.js';

const ACTIONS_IN_A_SLICE = 10;

/** What an app without redux-spud writes. It has every type from the start, which engines like. */
function plainStatusReducer(types, suffixes) {
  const events = new Map();
  for (const type of types) {
    for (const status in suffixes) events.set(type + suffixes[status], { type, status });
  }
  const idle = Object.fromEntries(types.map((type) => [type, { status: 'idle' }]));
  return (state = idle, action) => {
    const event = events.get(action.type);
    if (!event) return state;
    const { type, status } = event;
    const data = status === 'success' ? action.payload : state[type].data;
    const next = Object.assign({}, state);
    next[type] = status === 'error' ? { status, data, error: action.error } : { status, data };
    return next;
  };
}

function handWrittenThunk(type, sideEffect) {
  const [started, done, failed] = ['started', 'done', 'failed'].map((phase) => `${type}/${phase}`);
  return (params) => async (dispatch) => {
    dispatch({ type: started, payload: params });
    try {
      const result = await sideEffect(params);
      dispatch({ type: done, payload: result });
      return result;
    } catch (error) {
      dispatch({ type: failed, error: error.message });
      throw error;
    }
  };
}

const CONTENDERS = {
  'redux-spud': {
    createAction: createAsyncAction,
    createReducer: () => asyncStatusReducer,
    middleware: [spudMiddleware],
    doneType: (action) => action.done.type,
    resultOf: ({ payload }) => payload.result,
  },
  createAsyncThunk: {
    createAction: createAsyncThunk,
    createReducer: (types) =>
      plainStatusReducer(types, { waiting: '/pending', success: '/fulfilled', error: '/rejected' }),
    middleware: [],
    doneType: (action) => action.fulfilled.type,
    resultOf: ({ payload }) => payload,
  },
  'hand-written thunk': {
    createAction: handWrittenThunk,
    createReducer: (types) =>
      plainStatusReducer(types, { waiting: '/started', success: '/done', error: '/failed' }),
    middleware: [],
    doneType: (_, type) => `${type}/done`,
    resultOf: ({ payload }) => payload,
  },
};

/** A `createSlice` for each ten actions, which stores their results. */
function resultReducers(doneTypes, resultOf) {
  const reducers = {};
  for (let first = 0; first < doneTypes.length; first += ACTIONS_IN_A_SLICE) {
    const name = `slice${first / ACTIONS_IN_A_SLICE}`;
    const extraReducers = (builder) =>
      doneTypes.slice(first, first + ACTIONS_IN_A_SLICE).forEach((type, at) => {
        const field = `result${at}`;
        builder.addCase(type, (state, action) => void (state[field] = resultOf(action)));
      });
    reducers[name] = createSlice({ name, initialState: {}, extraReducers }).reducer;
  }
  return reducers;
}

/** A store in which every action has been used, and a function that calls each in turn. */
async function createApp(name, { count, hasSlices, isFromJson }) {
  const { createAction, createReducer, middleware, doneType, resultOf } = CONTENDERS[name];
  const types = Array.from({ length: count }, (_, at) => `birds/load${at}`);
  const actions = types.map((type) => createAction(type, echo));
  const doneTypes = actions.map((action, at) => doneType(action, types[at]));
  const slices = hasSlices ? resultReducers(doneTypes, resultOf) : {};

  async function open(preloadedState) {
    const store = configureStore({
      reducer: { asyncStatus: createReducer(types), ...slices },
      middleware: (defaults) => defaults().prepend(middleware),
      preloadedState,
    });
    const call = (id) => store.dispatch(actions[id % count](id));
    for (let id = 0; id < count; id++) await call(id);
    if (hasSlices && store.getState().slice0.result9 !== 9) throw new Error('No result was stored');
    return { store, call };
  }

  const app = await open();
  return isFromJson ? open(JSON.parse(JSON.stringify(app.store.getState()))) : app;
}

export const SCENARIOS = { app: async (name, setup) => timeCalls(await createApp(name, setup)) };

export const TABLES = [
  ['10 actions, status only', { count: 10 }],
  ['200 actions, status only', { count: 200 }],
  ['10 actions, with a slice', { count: 10, hasSlices: true }],
  ['200 actions, with 20 slices', { count: 200, hasSlices: true }],
  ['200 actions, status from JSON', { count: 200, isFromJson: true }],
].map(([what, setup]) => ({
  title: `A call in an app of ${what}, µs`,
  scenario: 'app',
  args: [setup],
  rows: Object.keys(CONTENDERS),
  engines: EVERYWHERE,
}));
