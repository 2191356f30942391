import { createAsyncThunk } from '@reduxjs/toolkit';
import { expectTypeOf } from 'expect-type';
import {
  createAction,
  createAsyncAction,
  createAsyncActions,
  fetchJson,
  fromThunk,
  isPhase,
  selectKeyStates,
  streamed,
  validated,
  withValidation,
  type AsyncAction,
  type AsyncActionOptions,
  type AsyncStatusState,
  type HandleOf,
  type SerializedError,
  type SideEffectContext,
  type SpudDispatch,
} from 'redux-spud';

declare const dispatch: SpudDispatch;
declare const action: unknown;
declare const state: { asyncStatus: AsyncStatusState };

const upload = createAsyncAction('upload', (file: File) => file.size, {
  mapParams: (file) => file.name,
  key: (file) => file.name,
});
expectTypeOf(await dispatch(upload(new File([], '')))).toBeNumber();
if (upload.done.match(action)) expectTypeOf(action.payload.params).toBeString();
expectTypeOf<Parameters<HandleOf<typeof upload>['start']>[0]>().toEqualTypeOf<File>();
expectTypeOf(selectKeyStates(state, upload)[0].state.data).toEqualTypeOf<number | undefined>();
// @ts-expect-error a request takes the real params
upload('a.txt');
const hidden = createAsyncAction.withDefaults({ mapParams: () => null })('a', (pin: string) => pin);
expectTypeOf(hidden('1').payload).toBeNull();
const { entry } = createAsyncActions({
  entry: { type: 'a', sideEffect: (pin: string) => pin, mapParams: (pin) => pin.length },
});
expectTypeOf(entry('1').payload).toBeNumber();
const typedOptions: AsyncActionOptions<number> = {};
expectTypeOf(createAsyncAction('a', (id: number) => id, typedOptions)(1).payload).toBeNumber();

export function finish<Params, Result>(
  x: AsyncAction<string, Params, Result>,
  params: Params,
  result: Result,
) {
  return x.done({ params, result });
}
// @ts-expect-error params that are not void are needed
upload.done({ result: 1 });

if (isPhase('failed')(action)) expectTypeOf(action.payload.error).toEqualTypeOf<SerializedError>();
// @ts-expect-error not a phase
isPhase('rejected');

const old = createAsyncAction('a', fromThunk(createAsyncThunk('a', async (id: number) => `${id}`)));
expectTypeOf(await dispatch(old(1))).toBeString();
expectTypeOf(
  await dispatch(createAsyncAction('a', fromThunk(createAsyncThunk('a', () => 1)))()),
).toBeNumber();
// @ts-expect-error wrong params
old('1');

const fetchApi = fetchJson.withDefaults({
  headers: ({ getState }: SideEffectContext<{ token?: string }>) => ({
    authorization: getState().token,
  }),
});
const paged = createAsyncAction(
  'a',
  fetchApi((page: number) => new Request(`/${page}`), {
    select: (birds: string[], { headers }) => ({ birds, next: headers.get('link') }),
  }),
);
expectTypeOf(await dispatch(paged(1))).toEqualTypeOf<{ birds: string[]; next: string | null }>();

const lines = createAsyncAction(
  'a',
  streamed(() => new ReadableStream<string>()),
);
expectTypeOf(await dispatch(lines())).toEqualTypeOf<string | undefined>();

const isText = (value: unknown): value is string => typeof value === 'string';
function assertText(value: unknown): asserts value is string {
  if (!isText(value)) throw new Error('no text');
}
const anything = (value: unknown) => value;
// @ts-expect-error a type guard
validated(anything, { result: isText });
// @ts-expect-error a type guard
validated(anything, { params: isText });
// @ts-expect-error a type guard, inline
validated(anything, { result: (value): value is string => isText(value) });
// @ts-expect-error a type guard
validated(anything, { result: Array.isArray });
// @ts-expect-error a type guard
withValidation(createAction<unknown>('a'), isText, createAction<SerializedError>('b'));
validated(anything, { params: assertText, result: (value) => Boolean(value) });
