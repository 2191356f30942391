import { expectTypeOf } from 'expect-type';
import {
  createAsyncAction,
  isAbortError,
  selectAsyncState,
  selectIsLoading,
  spreadArgs,
  type AsyncStatusState,
  type SerializedError,
  type Settled,
  type SideEffectContext,
  type SpudDispatch,
} from 'redux-spud';

declare const dispatch: SpudDispatch;
declare const action: unknown;
declare const state: { asyncStatus: AsyncStatusState };

// Params, result and error are inferred.
const load = createAsyncAction('load', async (id: number, { signal }) => `${id} ${signal.aborted}`);
expectTypeOf(await dispatch(load(1))).toEqualTypeOf<string>();
expectTypeOf(await dispatch(load.cycle(1)).settled()).toEqualTypeOf<Settled<string>>();
if (load.done.match(action)) {
  expectTypeOf(action.type).toEqualTypeOf<'load_DONE'>();
  expectTypeOf(action.payload).toEqualTypeOf<{ params: number; result: string }>();
}
if (load.failed.match(action)) expectTypeOf(action.payload.error).toEqualTypeOf<SerializedError>();
if (load.match(action) && action.type === 'load_STARTED') expectTypeOf(action.payload).toBeNumber();
if (isAbortError(action)) expectTypeOf(action.reason).toBeString();
expectTypeOf(load.type).toEqualTypeOf<'load'>();
expectTypeOf(load.request.type).toEqualTypeOf<'load'>();
expectTypeOf(load.cancel.type).toEqualTypeOf<'load_CANCEL'>();
// @ts-expect-error missing params
load();
// @ts-expect-error wrong params
load('1');
// @ts-expect-error wrong result
load.done({ params: 1, result: 1 });
// @ts-expect-error unknown call option
load(1, { timeout: 1 });

const mapped = createAsyncAction('mapped', (id: number) => id, {
  mapError: (thrown) => (expectTypeOf(thrown).toBeUnknown(), { code: 1 }),
  key: (id) => (expectTypeOf(id).toBeNumber(), id),
  condition: (id) => id > 0,
});
if (mapped.failed.match(action))
  expectTypeOf(action.payload.error).toEqualTypeOf<{ code: number }>();
createAsyncAction('both', (id: number, { signal }) => signal.aborted || id, {
  key: (id) => id + 1,
});
// @ts-expect-error unknown option
createAsyncAction('a', () => 1, { retries: 1 });
// @ts-expect-error misspelt mode
createAsyncAction('a', () => 1, { concurrency: 'last' });
// @ts-expect-error a key is a string or a number
createAsyncAction('a', (id: number) => id, { key: (id) => [id] });
// @ts-expect-error a condition is synchronous
createAsyncAction('a', () => 1, { condition: async () => true });
// @ts-expect-error a function of two arguments needs spreadArgs
createAsyncAction('a', (one: number, other: number) => one + other);

// No, optional and defaulted params allow x().
const none = createAsyncAction('none', () => 1);
const unused = createAsyncAction('unused', (_, { attempt }) => attempt);
const optional = createAsyncAction('optional', (page?: number) => page);
const defaulted = createAsyncAction('defaulted', (page = 1) => page * 2);
dispatch(none(undefined, { signal: new AbortController().signal }));
expectTypeOf(await dispatch(none())).toBeNumber();
expectTypeOf(await dispatch(unused())).toBeNumber();
expectTypeOf(await dispatch(optional())).toEqualTypeOf<number | undefined>();
expectTypeOf(await dispatch(defaulted())).toBeNumber();
dispatch(defaulted(2));
// @ts-expect-error takes no params
none(1);
// @ts-expect-error wrong params
defaulted('2');

// Boolean and union params give one signature.
declare const either: boolean | { id: 1 };
createAsyncAction('flag', (on: boolean) => on)(either === true);
createAsyncAction('union', (value: boolean | { id: 1 }) => value)(either);

const move = createAsyncAction(
  'move',
  spreadArgs((from: string, to: number) => from + to),
);
expectTypeOf(await dispatch(move(['a', 1]))).toBeString();
// @ts-expect-error wrong tuple
move([1, 'a']);

// A state narrows by its status.
const selected = selectAsyncState(state, load, 1);
expectTypeOf(selected.data).toEqualTypeOf<string | undefined>();
if (selected.status === 'success') expectTypeOf(selected.data).toBeString();
if (selected.status === 'error') expectTypeOf(selected.error).toEqualTypeOf<SerializedError>();
expectTypeOf(selectIsLoading(state, { load, none })).toBeBoolean();
const forgetful = createAsyncAction('forgetful', () => 1, { keepData: false });
expectTypeOf(selectAsyncState(state, forgetful).data).toBeUndefined();
// @ts-expect-error the slice is missing
selectAsyncState({}, load);

const upload = createAsyncAction(
  'upload',
  (_: void, { progress }: SideEffectContext<unknown, unknown, number>) => progress(1),
);
expectTypeOf(selectAsyncState(state, upload).progress).toEqualTypeOf<number | undefined>();

// withTypes and withDefaults chain, and type strings stay literal.
const create = createAsyncAction
  .withDefaults({ prefix: 'app', mapError: String })
  .withTypes<{ state: { user: string }; extra: { version: number } }>()
  .withDefaults({ prefix: 'birds', suffixes: { done: '/ok' } });
const typed = create(
  'typed',
  (_: void, { getState, extra }) => [getState().user, extra.version] as const,
  {
    condition: (_, { getState }) => getState().user !== '',
  },
);
expectTypeOf(await dispatch(typed())).toEqualTypeOf<readonly [string, number]>();
expectTypeOf(typed.done.type).toEqualTypeOf<'app/birds/typed/ok'>();
expectTypeOf(typed.failed.type).toEqualTypeOf<'app/birds/typed_FAILED'>();
expectTypeOf(selectAsyncState(state, typed).error).toEqualTypeOf<string | undefined>();
createAsyncAction('untyped', (_: void, { getState, extra, dispatch }) => {
  expectTypeOf([getState(), extra]).toEqualTypeOf<unknown[]>();
  expectTypeOf(dispatch(load(1))).resolves.toBeString();
});
