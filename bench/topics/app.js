// A `configureStore` that keeps the status of many actions, and a function to call each in turn.
import { configureStore, createAsyncThunk, createSlice } from '@reduxjs/toolkit';
import { asyncStatusReducer, createAsyncAction, spudMiddleware } from 'redux-spud';
import { echo, EVERYWHERE, timeCalls } from '../timing.js';

const ACTIONS_IN_A_SLICE = 10;

const times = (length, create) => Array.from({ length }, (_, index) => create(index));
const typeAt = (index) => `slice${Math.floor(index / ACTIONS_IN_A_SLICE)}/load${index}`;

function sliceFor(name, thunks) {
  const initialState = Object.fromEntries(thunks.map((_, at) => [`load${at}`, { status: 'idle' }]));
  const extraReducers = (builder) =>
    thunks.forEach(({ pending, fulfilled, rejected }, at) => {
      const field = `load${at}`;
      builder
        .addCase(pending, (state) => void (state[field].status = 'waiting'))
        .addCase(fulfilled, (state, { payload }) => {
          state[field].status = 'success';
          state[field].data = payload;
        })
        .addCase(rejected, (state, { error }) => {
          state[field].status = 'error';
          state[field].error = error;
        });
    });
  return [name, createSlice({ name, initialState, extraReducers }).reducer];
}

function withToolkit(count) {
  const actions = times(count, (index) => createAsyncThunk(typeAt(index), echo));
  const slices = times(count / ACTIONS_IN_A_SLICE, (at) =>
    sliceFor(`slice${at}`, actions.slice(at * ACTIONS_IN_A_SLICE, (at + 1) * ACTIONS_IN_A_SLICE)),
  );
  return { actions, store: configureStore({ reducer: Object.fromEntries(slices) }) };
}

function withSpud(count, preloadedState) {
  return {
    actions: times(count, (index) => createAsyncAction(typeAt(index), echo)),
    store: configureStore({
      reducer: { asyncStatus: asyncStatusReducer },
      middleware: (defaults) => defaults().prepend(spudMiddleware),
      preloadedState,
    }),
  };
}

async function useEveryAction({ actions, store }) {
  const call = (id) => store.dispatch(actions[id % actions.length](id));
  for (let id = 0; id < actions.length; id++) await call(id);
  return { store, call };
}

const APP_STORES = {
  'redux-spud': (count) => useEveryAction(withSpud(count)),
  async 'redux-spud, state from JSON'(count) {
    const { store } = await useEveryAction(withSpud(count));
    return useEveryAction(withSpud(count, JSON.parse(JSON.stringify(store.getState()))));
  },
  'Redux Toolkit': (count) => useEveryAction(withToolkit(count)),
};

export const SCENARIOS = { app: async (name, count) => timeCalls(await APP_STORES[name](count)) };

export const TABLES = [10, 200].map((count) => ({
  title: `A call in an app of ${count} actions, µs`,
  scenario: 'app',
  args: [count],
  rows: Object.keys(APP_STORES),
  engines: EVERYWHERE,
}));
