import { configureStore, createSlice } from '@reduxjs/toolkit';
import { expectTypeOf } from 'expect-type';
import {
  applyMiddleware,
  combineReducers,
  legacy_createStore as createStore,
  type Action,
  type AnyAction,
  type Dispatch,
  type UnknownAction,
} from 'redux';
import {
  asyncStatusReducer as asyncStatus,
  clearAll,
  createAsyncAction,
  createSpudMiddleware,
  selectAsyncState,
  spudMiddleware,
  type ActionsUnion,
  type Task,
} from 'redux-spud';

const load = createAsyncAction('load', async (id: number) => ({ id }));
type Loading = Task<{ id: number }>;

declare const onAction: (state: number | undefined, action: Action) => number;
declare const onUnknown: (state: number | undefined, action: UnknownAction) => number;
declare const onAny: (state: number | undefined, action: AnyAction) => number;
declare const onUnion: (state: number | undefined, action: ActionsUnion<typeof load>) => number;

const enhancer = applyMiddleware(spudMiddleware);
const reducer = { asyncStatus, onAction };
const withAction = createStore(combineReducers(reducer), enhancer);
const withUnknown = createStore(combineReducers({ asyncStatus, onUnknown }), enhancer);
const withAny = createStore(combineReducers({ asyncStatus, onAny }), enhancer);
const withUnion = createStore(onUnion, applyMiddleware(createSpudMiddleware({ extra: 1 })));
const concat = configureStore({ reducer, middleware: (all) => all().concat(spudMiddleware) });
const prepend = configureStore({ reducer, middleware: (all) => all().prepend(spudMiddleware) });

expectTypeOf(withAction.dispatch(load(1))).toEqualTypeOf<Loading>();
expectTypeOf(withUnknown.dispatch(load(1))).toEqualTypeOf<Loading>();
expectTypeOf(withAny.dispatch(load(1))).toEqualTypeOf<Loading>();
expectTypeOf(withUnion.dispatch(load(1))).toEqualTypeOf<Loading>();
expectTypeOf(concat.dispatch(load(1))).toEqualTypeOf<Loading>();
expectTypeOf(prepend.dispatch(load(1))).toEqualTypeOf<Loading>();

// Plain actions and thunks keep their own types.
expectTypeOf(prepend.dispatch(load.reset()).type).toEqualTypeOf<'load_RESET'>();
expectTypeOf(withUnknown.dispatch(clearAll()).type).toEqualTypeOf<'@@redux-spud/clearAll'>();
expectTypeOf(prepend.dispatch(() => 1)).toBeNumber();

// An untyped Dispatch refuses a request, as it does a thunk, and takes x.request.
declare const untyped: Dispatch;
// @ts-expect-error a request is not a plain action
untyped(load(1));
untyped(load.request(1));

// RootState is inferred from reducers that match an action whose side effect reads RootState.
const createAppAction = createAsyncAction.withTypes<{ state: RootState }>();
const more = createAppAction('more', async (step: number, { getState }): Promise<number> => {
  return getState().count + step;
});
const inferred = createAppAction('inferred', async (step: number, { getState }) => {
  expectTypeOf(getState().count).toBeNumber();
  return getState().count + step;
});

function count(state = 0, action: Action): number {
  if (inferred.done.match(action)) return action.payload.result;
  return more.done.match(action) ? action.payload.result : state;
}

const slice = createSlice({
  name: 'slice',
  initialState: { total: 0 },
  reducers: {},
  extraReducers(builder) {
    builder.addCase(inferred.done, (state, { payload }) => void (state.total = payload.result));
  },
});

const rootReducer = combineReducers({ asyncStatus, count, slice: slice.reducer });
type RootState = ReturnType<typeof rootReducer>;
const store = createStore(rootReducer, enhancer);
expectTypeOf<RootState['count']>().toBeNumber();
expectTypeOf(await store.dispatch(inferred(1))).toBeNumber();
expectTypeOf(selectAsyncState(store.getState(), more).data).toEqualTypeOf<number | undefined>();

// The same holds where RootState comes from the store.
const peek = createAsyncAction.withTypes<{ state: StoreState }>()(
  'peek',
  (_: void, { getState }) => {
    return getState().seen;
  },
);
const seen = (state = false, action: Action): boolean => peek.done.match(action) || state;
const toolkitStore = configureStore({
  reducer: { asyncStatus, seen },
  middleware: (all) => all().prepend(spudMiddleware),
});
type StoreState = ReturnType<typeof toolkitStore.getState>;
expectTypeOf(await toolkitStore.dispatch(peek())).toBeBoolean();
