import { useEffect, useInsertionEffect, useRef, useState, useSyncExternalStore } from 'react';
import { useSelector, useStore } from 'react-redux';
import type { Task } from '../actions/shapes.js';
import { assertAsyncAction, selectorsFor, type BindOptions } from '../bindings/arguments.js';
import type { Bindable, ParamsOfAction, ResultOfAction } from '../bindings/handle.js';
import { checkOptions } from '../checks/check.js';
import { A_BOOLEAN, A_FUNCTION } from '../checks/rules.js';
import type { InputArgs } from '../plain/creator.js';
import { IDLE, type StoredState } from '../status/asyncState.js';
import type { AsyncStateOf } from '../status/selectors.js';
import { usePresence, useStateObject } from './hookState.js';
import {
  createLoadSession,
  isSessionFor,
  type LoadInputs,
  type LoadSession,
  type skipToken,
} from './loadSession.js';
import { isReusable, needsOwnState } from './sharedLoads.js';

export interface AsyncLoadOptions<State = unknown> extends BindOptions<State> {
  /** Uses a stored result, or a call that is in flight, in place of a new call. */
  reuse?: boolean | undefined;
}

/** The function of `useAsyncLoad`. It keeps its identity. */
export interface AsyncLoadFunctions<Result = unknown> {
  /** Starts a call with the present params. With `skipToken` it does nothing. */
  readonly reload: () => Task<Result> | undefined;
}

/** What `useAsyncLoad` gives. It narrows by `status`. */
export type AsyncLoad<Action extends Bindable> = AsyncStateOf<Action> &
  AsyncLoadFunctions<ResultOfAction<Action>>;

/** What to show before the effect has run: what the store will then say, and no old error. */
function expectedState(
  { request }: LoadSession,
  { store, params, reuse }: LoadInputs,
  stored: StoredState,
): StoredState {
  if (!request) return IDLE;
  if (reuse && isReusable(store, request, params, stored)) return stored;
  return needsOwnState(request, params)
    ? { status: 'waiting' }
    : { status: 'waiting', data: stored.data, progress: stored.progress };
}

/**
 * For a read. It runs the action on mounting and when the params change by value, and shows the
 * state for their key. The call is cancelled when the last component that needs it leaves.
 *
 * @example
 * const bird = useAsyncLoad(fetchBird, id);
 * return bird.status === 'success' ? <h1>{bird.data.name}</h1> : <Spinner />;
 */
export function useAsyncLoad<Action extends Bindable, State = unknown>(
  action: Action,
  ...rest: InputArgs<ParamsOfAction<Action> | typeof skipToken, [options: AsyncLoadOptions<State>]>
): AsyncLoad<Action>;
export function useAsyncLoad(
  action: unknown,
  params?: unknown,
  options: AsyncLoadOptions<never> = {},
): object {
  assertAsyncAction(action, 'the action of useAsyncLoad');
  checkOptions(options, { reuse: A_BOOLEAN, selectSlice: A_FUNCTION }, 'useAsyncLoad');
  const selectors = selectorsFor({ selectSlice: options.selectSlice }, 'useAsyncLoad');
  const inputs: LoadInputs = { store: useStore(), action, params, reuse: options.reuse, selectors };

  const committed = useRef<{ session: LoadSession; inputs: LoadInputs }>(undefined);
  const before = committed.current?.session;
  const session = before && isSessionFor(before, inputs) ? before : createLoadSession(inputs);
  useInsertionEffect(() => void (committed.current = { session, inputs }));
  const [functions] = useState(() => ({
    reload: () => committed.current?.session.reload(committed.current.inputs),
  }));

  // Declared first, so that its cleanup comes while StrictMode's mock unmount still counts as present.
  useEffect(() => {
    session.begin(committed.current?.inputs ?? inputs);
    return session.cleanUp;
  }, [session]);
  usePresence(session);

  const { request, view } = session;
  const stored = useSelector((state: unknown): StoredState =>
    request ? selectors.selectAsyncState(state, action, request.meta.spud.key) : IDLE,
  );
  const shown =
    useSyncExternalStore(view.subscribe, view.get, view.get) ??
    expectedState(session, inputs, stored);
  return useStateObject(shown === 'stored' ? stored : shown, functions);
}
