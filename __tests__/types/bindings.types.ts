import { expectTypeOf } from 'expect-type';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import {
  asyncStatusReducer,
  bindAsyncActions,
  createAsyncActions,
  isLoading,
  listen,
  spudMiddleware,
  waitFor,
  whenIdle,
  type SerializedError,
} from 'redux-spud';
import { useAsyncActions, useAsyncState, useThunks } from 'redux-spud/react';
import { get } from 'svelte/store';

const store = legacy_createStore(
  combineReducers({ network: asyncStatusReducer }),
  applyMiddleware(spudMiddleware),
);

const actions = createAsyncActions({
  load: {
    type: 'birds/load',
    sideEffect: async (id: number) => `${id}`,
    key: (id) => id.toFixed(),
  },
  ping: { type: 'ping', sideEffect: () => true, mapError: () => 0, concurrency: 'join' },
  find: {
    type: 'find',
    sideEffect: (text: string, { signal }) => signal.aborted || text,
    key: (text: string) => text,
    retry: { retries: 1 },
  },
});
expectTypeOf(actions.load.done.type).toEqualTypeOf<'birds/load_DONE'>();
expectTypeOf(await store.dispatch(actions.find('a'))).toEqualTypeOf<string | true>();
// @ts-expect-error unknown option
createAsyncActions({ a: { type: 'a', sideEffect: () => 1, retries: 1 } });
// @ts-expect-error no side effect
createAsyncActions({ a: { type: 'a' } });
// @ts-expect-error no type
createAsyncActions({ a: { sideEffect: () => 1 } });
// @ts-expect-error misspelt mode
createAsyncActions({ a: { type: 'a', sideEffect: () => 1, concurrency: 'last' } });
// @ts-expect-error the key takes other params
createAsyncActions({ a: { type: 'a', sideEffect: (id: number) => id, key: (id: string) => id } });

const handles = bindAsyncActions(store, actions, { selectSlice: (state) => state.network });
expectTypeOf(await handles.load.forKey(1).start(1)).toBeString();
expectTypeOf(await handles.ping.cycle()).toBeBoolean();
expectTypeOf(get(handles.load).data).toEqualTypeOf<string | undefined>();
expectTypeOf(isLoading(handles)).toBeBoolean();
handles.load.onSuccess((result) => expectTypeOf(result).toBeString());
handles.load.onError((error) => expectTypeOf(error).toEqualTypeOf<SerializedError>());
handles.ping.onError((error) => expectTypeOf(error).toBeNumber());
// @ts-expect-error missing params
handles.load.start();

expectTypeOf(useAsyncActions(actions)).toEqualTypeOf<typeof handles>();
const inline = useThunks({
  save: { type: 'save', sideEffect: async (id: number) => [id], key: (id) => id.toFixed() },
});
expectTypeOf(inline.save.state.data).toEqualTypeOf<number[] | undefined>();
expectTypeOf(isLoading(inline)).toBeBoolean();
// @ts-expect-error wrong params
inline.save.start('1');
expectTypeOf(useAsyncState(actions.ping).error).toEqualTypeOf<number | undefined>();

listen(store, actions.load.done, ({ payload }) => expectTypeOf(payload.result).toBeString());
listen(store, actions.load.done.match, ({ payload }) => expectTypeOf(payload.params).toBeNumber());
listen(
  store,
  (action) => action.type.endsWith('_DONE'),
  (action) => expectTypeOf(action.payload).toBeUnknown(),
);
expectTypeOf((await waitFor(store, actions.ping.failed)).payload.error).toBeNumber();
createAsyncActions({
  a: { type: 'a', sideEffect: (_: void, context) => waitFor(context, actions.ping) },
});
await whenIdle(store);
// @ts-expect-error a type string is not a matcher
listen(store, 'ping', () => {});
