import { LINK } from '../actions/link.js';
import type { SideEffectContext } from '../actions/sideEffect.js';
import { assertFunction } from '../checks/check.js';
import { ignore, isThenable } from '../checks/untrusted.js';
import { createAbortError } from '../errors/interruptions.js';
import { attemptOf } from '../middleware/attempt.js';
import { cancelFromWithin } from '../middleware/ending.js';
import { onAbort } from '../middleware/signals.js';
import type { ParamsOf } from '../plain/creator.js';
import { andThen } from './andThen.js';

/** What a thunk gives when it is dispatched: for `createAsyncThunk`'s, the unwrapped result. */
export type ThunkResult<ThunkCreator> = ThunkCreator extends (
  ...args: never
) => (...args: never) => infer Returned
  ? Returned extends { unwrap(): Promise<infer Result> }
    ? Result
    : Awaited<Returned>
  : never;

type Dispatch = (action: unknown) => unknown;
type Thunk = (dispatch: Dispatch, getState: unknown, extra: unknown) => unknown;

/** What dispatching a thunk of `createAsyncThunk` gives. */
interface ToolkitPromise extends Promise<{ meta?: { condition?: boolean } }> {
  abort: (reason?: string) => void;
  unwrap: () => Promise<unknown>;
}

const isToolkitPromise = (value: unknown): value is ToolkitPromise =>
  isThenable(value) && 'abort' in value && 'unwrap' in value;

/**
 * The thunk's requests go through the context, so that they belong to the call. Its other actions
 * go straight to the store, so that `rejected` arrives even after the call is cancelled.
 */
function dispatchThunk(thunk: Thunk, context: SideEffectContext): unknown {
  assertFunction(thunk, 'what the creator of fromThunk returns');
  const run: Thunk = (dispatch, getState, extra) => {
    const route: Dispatch = (action) =>
      (LINK in Object(action) ? (context.dispatch as Dispatch) : dispatch)(action);
    return thunk(route, getState, extra);
  };
  return (context.dispatch as Dispatch)(run);
}

/**
 * Makes a side effect of a thunk creator, so that the thunk and its reducers stay as they are. The
 * store needs redux-thunk. A thunk of `createAsyncThunk` has its result unwrapped, and is aborted
 * when the call is cancelled.
 *
 * @example
 * const search = createAsyncAction('search', fromThunk(searchThunk), { concurrency: 'latest' });
 * // A creator of several arguments takes them as a tuple: move([from, to]).
 * const move = createAsyncAction('move', fromThunk(spreadArgs(moveThunk)));
 */
export function fromThunk<ThunkCreator extends (params: never) => (...args: never) => unknown>(
  creator:
    ThunkCreator | { 'Fix: for several arguments, write fromThunk(spreadArgs(creator))': never },
): (
  params: ParamsOf<ThunkCreator>,
  context: SideEffectContext,
) => Promise<ThunkResult<ThunkCreator>> {
  assertFunction(creator, 'the argument of fromThunk');
  // An aborted thunk dispatches `rejected` a little later. The next thunk waits for that, or a
  // reducer would see the old `rejected` after the new `pending`.
  const abortingByStore = new WeakMap<object, Promise<unknown>>();

  async function unwrapOrAbort(
    running: ToolkitPromise,
    context: SideEffectContext,
  ): Promise<unknown> {
    const { signal, getState } = context;
    function abort(): void {
      running.abort((signal.reason as Partial<Error> | undefined)?.message);
      const ended: Promise<unknown> = running.catch(ignore).then(() => {
        if (abortingByStore.get(getState) === ended) abortingByStore.delete(getState);
      });
      abortingByStore.set(getState, ended);
    }
    if (signal.aborted) abort();
    const { meta } = await running.finally(onAbort(signal, abort));
    const attempt = attemptOf(context);
    if (meta?.condition && attempt && !attempt.isOver) cancelFromWithin(attempt.call, 'skipped');
    return running.unwrap();
  }

  return async (params, context) =>
    (await andThen(abortingByStore.get(context.getState), () => {
      if (context.signal.aborted) throw createAbortError('fromThunk', 'aborted');
      const returned = dispatchThunk((creator as ThunkCreator)(params as never) as Thunk, context);
      return isToolkitPromise(returned) ? unwrapOrAbort(returned, context) : returned;
    })) as ThunkResult<ThunkCreator>;
}
