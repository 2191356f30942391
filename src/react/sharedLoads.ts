import { spudOf } from '../actions/recognize.js';
import type { AsyncRequest, SpudAction, SpudMeta, Task } from '../actions/shapes.js';
import { connect, type Dispatcher } from '../bindings/connect.js';
import { addListener } from '../bindings/listenerHub.js';
import { getOrAdd } from '../getOrAdd.js';
import { findCalls } from '../middleware/lanes.js';
import { linkOf, newestCallFor, sharingInFlight } from '../middleware/sharing.js';
import { IDLE, type StoredState } from '../status/asyncState.js';
import { transition, type EventPayload } from '../status/transition.js';
import { createCell, type Cell } from './hookState.js';
import { isEqualByValue } from './isEqualByValue.js';

/** What the components that load equal params of one action have in common. */
export interface SharedLoad {
  store: Dispatcher;
  params: unknown;
  request: AsyncRequest;
  users: Set<object>;
  tasks: Set<Task<unknown>>;
  /** For an action without keys: the state of these params alone. */
  ownState: Cell<StoredState | undefined>;
  ownStatus?: ParamsStatus;
  stopListening?: () => void;
}

interface StoreLoads {
  /** By type and key. */
  loads: Map<string, Set<SharedLoad>>;
  /** For a type without keys: the params that were loaded last, and their state. */
  lastLoaded: Map<string, Pick<SharedLoad, 'params' | 'ownState'>>;
}

const byStore = /* @__PURE__ */ new WeakMap<object, StoreLoads>();

const loadsOf = (store: Dispatcher): StoreLoads =>
  getOrAdd<object, StoreLoads>(byStore, store, () => ({ loads: new Map(), lastLoaded: new Map() }));

const slotFor = ({ meta: { spud } }: AsyncRequest): string => JSON.stringify([spud.type, spud.key]);

/** Whether the store's state cannot tell these params from others. */
export const needsOwnState = (request: AsyncRequest, params: unknown): boolean =>
  request.meta.spud.key === undefined && params !== undefined;

/** Whether the stored state is a result for these params, as far as anyone knows. */
export function isReusable(
  store: Dispatcher,
  request: AsyncRequest,
  params: unknown,
  stored: StoredState,
): boolean {
  if (stored.status !== 'success') return false;
  const last =
    needsOwnState(request, params) && byStore.get(store)?.lastLoaded.get(request.meta.spud.type);
  if (!last) return true;
  const state = last.ownState.get();
  return (
    isEqualByValue(last.params, params) && state?.status === 'success' && state.data === stored.data
  );
}

export function joinLoad(
  user: object,
  store: Dispatcher,
  request: AsyncRequest,
  params: unknown,
): SharedLoad {
  const loads = getOrAdd(loadsOf(store).loads, slotFor(request), () => new Set<SharedLoad>());
  const load = [...loads].find((each) => isEqualByValue(each.params, params)) ?? {
    store,
    params,
    request,
    users: new Set(),
    tasks: new Set(),
    ownState: createCell<StoredState | undefined>(undefined),
  };
  loads.add(load);
  load.users.add(user);
  return load;
}

/** Cancels its calls, if its last user has left. */
export function dropIfUnused(load: SharedLoad): void {
  const { loads } = loadsOf(load.store);
  const slot = slotFor(load.request);
  if (load.users.size || !loads.get(slot)?.delete(load)) return;
  if (!loads.get(slot)?.size) loads.delete(slot);
  load.stopListening?.();
  for (const task of [...load.tasks].reverse()) task.cancel();
}

/** From now on its own state follows the store's events, if it needs one. */
export function trackLoad(load: SharedLoad, reused?: StoredState): void {
  const { store, request, params, ownState } = load;
  if (!needsOwnState(request, params)) return;
  loadsOf(store).lastLoaded.set(request.meta.spud.type, { params, ownState });
  if (load.ownStatus) return;
  ownState.set(reused);
  load.ownStatus = createParamsStatus(request, ownState);
  load.stopListening = addListener(connect(store, 'useAsyncLoad'), load.ownStatus.hear);
}

function isInFlight(load: SharedLoad, { requestId }: Task<unknown>): boolean {
  const { type, key } = load.request.meta.spud;
  const calls = findCalls(connect(load.store, 'useAsyncLoad').groups, type, key);
  return calls.some((call) => call.requestId === requestId && !call.ending);
}

export function runLoad(load: SharedLoad, request: AsyncRequest): Task<unknown> {
  trackLoad(load);
  const task = load.store.dispatch(request as never) as Task<unknown>;
  load.tasks.add(task);
  void task.settled().then(() => load.tasks.delete(task));
  if (load.ownStatus && isInFlight(load, task)) load.ownStatus.include(task.requestId);
  return task;
}

/** Starts a call unless the load has one. With `reuse`, anyone's call for the key will do. */
export function runUnlessLoading(
  load: SharedLoad,
  request: AsyncRequest,
  reuse: boolean | undefined,
): void {
  if ([...load.tasks].some((task) => isInFlight(load, task))) return;
  const runtime = connect(load.store, 'useAsyncLoad');
  const call = reuse ? newestCallFor(runtime, request) : undefined;
  const isShared =
    call && (!needsOwnState(request, load.params) || isEqualByValue(call.params, load.params));
  void runLoad(load, isShared ? sharingInFlight(runtime, request) : request);
}

/**
 * The status of one value of the params. An action without `key` has one status in the store for all
 * of them, which would show one id's data under another.
 */
export interface ParamsStatus {
  /** Hears every action, and picks those of these params. */
  hear: (action: unknown) => void;
  /** Counts a call as one of these params, whatever its events carry. */
  include: (requestId: string) => void;
}

function createParamsStatus(
  request: AsyncRequest,
  state: Cell<StoredState | undefined>,
): ParamsStatus {
  const { type } = request.meta.spud;
  const isMapped = !!linkOf(request).readParams;
  /** Each call in flight, with its place in the order of starting. */
  const inFlight = new Map<string, number>();
  let count = 0;
  let newestOutcome = 0;

  function apply(spud: Partial<SpudMeta>, payload?: EventPayload): void {
    state.set(transition(state.get() ?? IDLE, spud, payload, inFlight.size));
  }

  function include(requestId: string | undefined): void {
    if (requestId && !inFlight.has(requestId)) inFlight.set(requestId, ++count);
    apply({ phase: 'started' });
  }

  function hear(action: unknown): void {
    const spud = spudOf(action);
    if (spud?.phase === 'clearAll') state.set(IDLE);
    if (spud?.type !== type) return;
    const { phase, requestId = '' } = spud;
    const { payload } = action as SpudAction<
      string,
      (EventPayload & { params?: unknown }) | undefined
    >;
    if (phase === 'reset') return apply(spud, payload);

    const order = inFlight.get(requestId);
    const params = phase === 'started' ? payload : payload?.params;
    if (!order && (isMapped || !isEqualByValue(params, request.payload))) return;
    if (phase === 'started') return include(requestId);
    if (phase !== 'progress') inFlight.delete(requestId);
    const stale = order ? order < newestOutcome : spud.stale;
    if ((phase === 'done' || phase === 'failed') && order && !stale) newestOutcome = order;
    apply({ ...spud, stale }, payload);
  }

  return { hear, include };
}
