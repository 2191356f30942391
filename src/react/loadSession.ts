// The work of `useAsyncLoad`. A component has one session for each value that its params take:
//
//   render: created ─▶ commit: arrives ─▶ effect: begins ─▶ new params or unmounting: leaves
import type { AsyncRequest, Task } from '../actions/shapes.js';
import { connect } from '../bindings/connect.js';
import type { BindableStore, LooseAction } from '../bindings/handle.js';
import type { Unsubscribe } from '../bindings/listen.js';
import { isInFlight, sharingIfFits } from '../middleware/sentRequests.js';
import { IDLE, type StoredState } from '../status/asyncState.js';
import { createAsyncSelectors } from '../status/selectors.js';
import { routerOf } from './eventRouter.js';
import { send } from './hookCalls.js';
import { createNotifier, keepIfSame, type Presence } from './hookState.js';
import { isEqualByValue } from './isEqualByValue.js';
import {
  dropUnusedLoads,
  isOutgoing,
  isReusable,
  joinLoad,
  leaveLoad,
  needsOwnStatus,
  trackOwnStatus,
  type SharedLoad,
} from './sharedLoads.js';
import type { SelectSlice, StatusFeed } from './statusFeed.js';

/**
 * In place of the params of `useAsyncLoad`: nothing is loaded, and the status is `idle`.
 *
 * @example
 * const bird = useAsyncLoad(fetchBird, id ?? skipToken);
 */
export const skipToken: unique symbol = /* @__PURE__ */ Symbol.for('redux-spud/skipToken');

/** What one render of a component passes to `useAsyncLoad`. */
export interface LoadInputs {
  store: BindableStore;
  action: LooseAction;
  params: unknown;
  reuse: boolean | undefined;
  selectSlice: SelectSlice;
}

/** Creating one changes nothing, since React may throw a render away. */
export interface LoadSession extends Presence {
  /** What to show, given the root state. The same object until that changes. */
  read: (rootState: unknown, inputs: LoadInputs) => StoredState;
  subscribe: (feed: StatusFeed, selectSlice: SelectSlice, wake: () => void) => Unsubscribe;
  /** The body of an effect. It begins the load the first time, and returns the effect's cleanup. */
  begin: (inputs: LoadInputs) => () => void;
  /** Whether `begin` dispatched a request, and did not find a result or a call to use. */
  hasRequested: () => boolean;
  reload: (inputs: LoadInputs) => Task<unknown> | undefined;
}

/** With `rendersAgain`, a session that dispatches a request has its component render once more. */
export function createLoadSession(first: LoadInputs, rendersAgain: boolean): LoadSession {
  const { store, params } = first;
  const request = params === skipToken ? undefined : (first.action(params) as AsyncRequest);
  const changes = createNotifier();
  let load: SharedLoad | undefined;
  let shown: StoredState | undefined;
  let hasBegun = false;
  let hasRequested = false;
  let hasCleanupDue = false;

  function stateToShow(rootState: unknown, inputs: LoadInputs): StoredState {
    if (!request) return IDLE;
    if (hasBegun && load?.ownStatus) return load.ownStatus.read();
    const stored = storedState(rootState, request, inputs);
    if (hasBegun || (inputs.reuse && isReusable(store, request, params, stored))) return stored;
    // The call has not started yet. This is what its state will then be, so no old error shows.
    return needsOwnStatus(request, params)
      ? { status: 'waiting' }
      : { status: 'waiting', data: stored.data, progress: stored.progress };
  }

  function subscribe(feed: StatusFeed, selectSlice: SelectSlice, wake: () => void): Unsubscribe {
    const stops = [changes.subscribe(wake)];
    if (request && !needsOwnStatus(request, params)) {
      const { type, key } = request.meta.spud;
      stops.push(feed.watch({ selectSlice, type, key }, wake));
    }
    return () => stops.forEach((stop) => stop());
  }

  function begin(inputs: LoadInputs): () => void {
    if (load && !hasBegun) {
      dropUnusedLoads(store);
      hasRequested = loadUnlessLoaded(load, inputs);
      hasBegun = true;
      if (hasRequested && rendersAgain) shown = shown && { ...shown };
      changes.notify();
    }
    hasCleanupDue = true;
    return () => {
      hasCleanupDue = false;
      dropUnusedLoads(store);
    };
  }

  function leave(): void {
    if (load) leaveLoad(store, load, changes.notify);
    // A hidden component has no effect left to clean up in.
    if (!hasCleanupDue) void Promise.resolve().then(() => dropUnusedLoads(store));
  }

  return {
    read: (rootState, inputs) => (shown = keepIfSame(shown, stateToShow(rootState, inputs))),
    subscribe,
    arrive: () => void (load = request && joinLoad(store, request, params, changes.notify)),
    begin,
    hasRequested: () => hasRequested,
    reload: (inputs) =>
      load?.users.has(changes.notify)
        ? runLoad(store, load, inputs.action(inputs.params) as AsyncRequest)
        : undefined,
    leave,
  };
}

function storedState(
  rootState: unknown,
  request: AsyncRequest,
  { action, selectSlice }: LoadInputs,
): StoredState {
  const { selectAsyncState } = createAsyncSelectors(selectSlice);
  return selectAsyncState(rootState, action, request.meta.spud.key);
}

/** Returns whether it dispatched a request. */
function loadUnlessLoaded(load: SharedLoad, inputs: LoadInputs): boolean {
  const { store, action, params, reuse } = inputs;
  const runtime = connect(store, 'useAsyncLoad');
  const stored = storedState(store.getState(), load.request, inputs);
  if (reuse && isReusable(store, load.request, params, stored)) {
    trackOwnStatus(store, runtime, load, stored);
    return false;
  }
  if ([...load.requests].some(isInFlight)) return false;

  // With `reuse`, anyone's call for the key will do.
  const request = action(params) as AsyncRequest;
  const fits = (call: { requestId: string; params: unknown }): boolean =>
    !isOutgoing(store, call.requestId) &&
    (!needsOwnStatus(request, params) || isEqualByValue(call.params, params));
  void runLoad(store, load, reuse ? sharingIfFits(runtime, request, fits) : request);
  return true;
}

function runLoad(store: BindableStore, load: SharedLoad, request: AsyncRequest): Task<unknown> {
  const runtime = connect(store, 'useAsyncLoad');
  trackOwnStatus(store, runtime, load, IDLE);

  function run(): Task<unknown> {
    const sent = send(store, runtime, request);
    load.requests.add(sent);
    void sent.task.settled().then(() => load.requests.delete(sent));
    if (isInFlight(sent)) load.ownStatus?.follow(sent.task.requestId);
    return sent.task;
  }

  return load.ownStatus ? routerOf(runtime).holdDuring(run) : run();
}
