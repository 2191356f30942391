// A component has one session for each value that its params take:
//
//   render: created ─▶ commit: arrives ─▶ effect: begins ─▶ new params or unmounting: leaves
//
// A session begins its call in sharedLoads.ts, and is woken for the result by statusFeed.ts.
import {
  useCallback,
  useEffect,
  useInsertionEffect,
  useRef,
  useState,
  useSyncExternalStore,
} from 'react';
import { useStore } from 'react-redux';
import type { AsyncRequest, Task } from '../actions/shapes.js';
import { assertAsyncAction, type BindOptions } from '../bindings/arguments.js';
import type { Bindable, ParamsOfAction, ResultOfAction } from '../bindings/handle.js';
import type { Unsubscribe } from '../bindings/listen.js';
import { checkOptions } from '../checks/check.js';
import { A_BOOLEAN, A_FUNCTION } from '../checks/rules.js';
import type { InputArgs } from '../plain/creator.js';
import { IDLE, type StoredState } from '../status/asyncState.js';
import { selectDefaultSlice, type AsyncStateOf } from '../status/selectors.js';
import {
  createNotifier,
  keepIfSame,
  usePresence,
  useStateObject,
  type Presence,
} from './hookState.js';
import { isEqualByValue } from './isEqualByValue.js';
import {
  beginLoad,
  dropUnusedLoads,
  joinLoad,
  leaveLoad,
  needsOwnStatus,
  runLoad,
  stateBeforeLoad,
  storedState,
  type LoadInputs,
  type SharedLoad,
} from './sharedLoads.js';
import { useStatusFeed, type StatusFeed } from './statusFeed.js';

/**
 * In place of the params of `useAsyncLoad`: nothing is loaded, and the status is `idle`.
 *
 * @example
 * const bird = useAsyncLoad(fetchBird, id ?? skipToken);
 */
export const skipToken: unique symbol = /* @__PURE__ */ Symbol.for('redux-spud/skipToken');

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

/**
 * Loads what a component shows. It runs the action on mounting, and again when the params change by
 * value. The call is cancelled when the last component that needs it unmounts or moves on.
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
  options: AsyncLoadOptions = {},
): object {
  assertAsyncAction(action, 'the action of useAsyncLoad');
  checkOptions(options, { reuse: A_BOOLEAN, selectSlice: A_FUNCTION }, 'useAsyncLoad');
  const { reuse, selectSlice = selectDefaultSlice } = options;
  const inputs: LoadInputs = { store: useStore(), action, params, reuse, selectSlice };

  const committed = useRef<Render>(undefined);
  const render = nextRender(committed.current, inputs);
  const { session } = render;
  useInsertionEffect(() => void (committed.current = render));
  usePresence(session);
  useEffect(() => session.begin(committed.current?.inputs ?? inputs), [session]);

  const feed = useStatusFeed(selectSlice);
  const state = useSyncExternalStore(
    useCallback((wake) => session.subscribe(feed, wake), [session, feed]),
    () => session.read(feed.getState(), inputs),
    () => session.read(feed.getServerState(), inputs),
  );
  const [functions] = useState(() => ({
    reload: () => committed.current?.session.reload(committed.current.inputs),
  }));
  return useStateObject(state, functions);
}

interface Render {
  inputs: LoadInputs;
  session: Session;
  /** How many renders in a row had new params, each just after a request for the old ones. */
  restarts: number;
}

/** Below React's own limit of 50 nested updates, whose error would not name the cause. */
const MAX_RESTARTS = 20;

/**
 * Keeps the session while the params are equal. Some params never are, such as an inline `new Blob()`
 * or `Math.random()`, and would start calls without end. To tell those from a user who types, a
 * component renders once more after each change: real params are then the same.
 */
function nextRender(before: Render | undefined, inputs: LoadInputs): Render {
  if (before && isSameLoad(before.inputs, inputs)) {
    return { inputs, session: before.session, restarts: 0 };
  }
  const restarts = before?.session.hasRequested() ? before.restarts + 1 : 0;
  if (restarts === MAX_RESTARTS) {
    throw new Error(
      `redux-spud: expected the params of useAsyncLoad(${inputs.action.type}) to settle, but they changed on ${MAX_RESTARTS} renders in a row. Keep what is new each time, such as Date.now() or a Blob, in useMemo or useState.`,
    );
  }
  return { inputs, session: createSession(inputs, restarts > 0), restarts };
}

const isSameLoad = (one: LoadInputs, other: LoadInputs): boolean =>
  one.store === other.store &&
  one.action.type === other.action.type &&
  isEqualByValue(one.params, other.params);

/** Creating one changes nothing, since React may throw a render away. */
interface Session extends Presence {
  /** What to show, given the root state. The same object until that changes. */
  read: (rootState: unknown, inputs: LoadInputs) => StoredState;
  subscribe: (feed: StatusFeed, wake: () => void) => Unsubscribe;
  /** The body of an effect. It begins the load the first time, and returns the effect's cleanup. */
  begin: (inputs: LoadInputs) => () => void;
  /** Whether `begin` dispatched a request, and did not find a result or a call to use. */
  hasRequested: () => boolean;
  reload: (inputs: LoadInputs) => Task<unknown> | undefined;
}

/** With `rendersAgain`, a session that dispatches a request has its component render once more. */
function createSession({ store, action, params }: LoadInputs, rendersAgain: boolean): Session {
  const request = params === skipToken ? undefined : (action(params) as AsyncRequest);
  const changes = createNotifier();
  let load: SharedLoad | undefined;
  let shown: StoredState | undefined;
  let hasBegun = false;
  let hasRequested = false;
  let isEffectActive = false;

  function stateToShow(rootState: unknown, inputs: LoadInputs): StoredState {
    if (!request) return IDLE;
    if (!hasBegun) return stateBeforeLoad(rootState, request, inputs);
    return load?.ownStatus?.read() ?? storedState(rootState, request, inputs);
  }

  function subscribe(feed: StatusFeed, wake: () => void): Unsubscribe {
    const stops = [changes.subscribe(wake)];
    if (request && !needsOwnStatus(request, params))
      stops.push(feed.watch(request.meta.spud, wake));
    return () => stops.forEach((stop) => stop());
  }

  function begin(inputs: LoadInputs): () => void {
    if (load && !hasBegun) {
      dropUnusedLoads(store);
      hasRequested = beginLoad(load, inputs);
      hasBegun = true;
      // A new object makes React render, even where the state is the same.
      if (hasRequested && rendersAgain) shown = shown && { ...shown };
      changes.notify();
    }
    isEffectActive = true;
    return () => {
      isEffectActive = false;
      dropUnusedLoads(store);
    };
  }

  function reload(inputs: LoadInputs): Task<unknown> | undefined {
    if (!load?.users.has(changes.notify)) return undefined;
    return runLoad(load, inputs.action(inputs.params) as AsyncRequest);
  }

  function leave(): void {
    if (load) leaveLoad(load, changes.notify);
    // The effect's cleanup drops the load. But for a hidden component, React has run that already.
    if (!isEffectActive) void Promise.resolve().then(() => dropUnusedLoads(store));
  }

  return {
    read: (rootState, inputs) => (shown = keepIfSame(shown, stateToShow(rootState, inputs))),
    subscribe,
    arrive: () => void (load = request && joinLoad(store, request, params, changes.notify)),
    begin,
    hasRequested: () => hasRequested,
    reload,
    leave,
  };
}
