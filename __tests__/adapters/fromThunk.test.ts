import { configureStore, createAsyncThunk, createSlice } from '@reduxjs/toolkit';
import {
  asyncStatusReducer,
  clearAll,
  createAsyncAction,
  fromThunk,
  selectAsyncState,
  spreadArgs,
  spudMiddleware,
} from 'redux-spud';
import { flush, cancelled, manual, setUp } from '../support/store';

function setUpOldApp(thunkOptions) {
  const { runs, sideEffect } = manual();
  const thunk = createAsyncThunk('old', sideEffect, thunkOptions);
  const { reducer } = createSlice({
    name: 'old',
    initialState: {},
    reducers: {},
    extraReducers: (builder) =>
      builder
        .addCase(thunk.pending, () => ({ isLoading: true }))
        .addCase(thunk.fulfilled, (_, { payload }) => ({ found: payload }))
        .addCase(thunk.rejected, (_, { error }) => ({ error: error.name })),
  });
  const store = configureStore({
    reducer: { old: reducer, asyncStatus: asyncStatusReducer },
    middleware: (defaults) => defaults({ thunk: { extraArgument: 'api' } }).prepend(spudMiddleware),
  });
  const search = createAsyncAction('search', fromThunk(thunk), { concurrency: 'latest' });
  return { ...store, runs, search, old: () => store.getState().old };
}

test("an unchanged thunk and its slice work under concurrency: 'latest'", async () => {
  const { dispatch, getState, runs, search, old } = setUpOldApp();
  const [, , last] = ['w', 'wr', 'wre'].map((text) => dispatch(search(text)));
  await flush();
  expect(
    runs.map(({ params, context }) => [params, context.signal.aborted, context.extra]),
  ).toEqual([
    ['w', true, 'api'],
    ['wre', false, 'api'],
  ]);
  expect(old()).toEqual({ isLoading: true });
  runs[1].resolve('new');
  expect(await last).toBe('new');
  runs[0].resolve('stale');
  await flush();
  expect(old()).toEqual({ found: 'new' });
  expect(selectAsyncState(getState(), search)).toEqual({ status: 'success', data: 'new' });
});

test('a rejection fails the call with its value', async () => {
  const { dispatch, runs, search } = setUpOldApp();
  const task = dispatch(search());
  runs[0].resolve(runs[0].context.rejectWithValue({ message: 'taken' }));
  await expect(task).rejects.toEqual({ message: 'taken' });
});

test("the thunk's condition skips the call", async () => {
  const { dispatch, search } = setUpOldApp({ condition: () => false });
  expect(await dispatch(search()).settled()).toEqual(cancelled('skipped'));
});

test('after clearAll, the requests of the thunk are refused', async () => {
  const { dispatch, runs, search } = setUpOldApp();
  dispatch(search());
  dispatch(clearAll());
  expect(await runs[0].context.dispatch(search()).settled()).toEqual(cancelled('cleared'));
});

test('a plain thunk gives what it returns, and mistakes are named', async () => {
  const run = (creator, { dispatch } = setUpOldApp()) =>
    dispatch(createAsyncAction('x', fromThunk(creator))(1));
  expect(await run((id) => async (_, getState, extra) => [id, getState().old, extra])).toEqual([
    1,
    {},
    'api',
  ]);
  await expect(run(() => ({ type: 'plain' }))).rejects.toThrow(/creator of fromThunk/);
  await expect(run(() => () => 1, setUp())).rejects.toThrow(/redux-thunk/);
});

test('with spreadArgs, a creator of several arguments takes them as a tuple', async () => {
  const moveThunk = (from, to) => async (_, __, extra) => [from, to, extra];
  const move = createAsyncAction('move', fromThunk(spreadArgs(moveThunk)));
  expect(await setUpOldApp().dispatch(move(['a', 'b']))).toEqual(['a', 'b', 'api']);
});
