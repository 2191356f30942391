// The components that load equal params of one action share a load: its calls, and its state.
// This file begins each load, and cancels the calls of those that nobody uses any more.
import type { AsyncRequest, Task } from '../actions/shapes.js';
import type { Dispatcher } from '../bindings/connect.js';
import type { BindableStore, LooseAction } from '../bindings/handle.js';
import type { Unsubscribe } from '../bindings/listen.js';
import { guarded } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import {
  canBeSuperseded,
  cancelUnneeded,
  hidesParams,
  isInFlight,
  sharingIfFits,
  type SentRequest,
} from '../middleware/sentRequests.js';
import { IDLE, type StoredState } from '../status/asyncState.js';
import { createAsyncSelectors } from '../status/selectors.js';
import { keylessTopic, routerOf, type EventRouter, type RoutedEvent } from './eventRouter.js';
import { digestOf, isEqualByValue } from './isEqualByValue.js';
import { createParamsStatus, type ParamsStatus } from './paramsStatus.js';
import type { SelectSlice } from './statusFeed.js';

/** What one render of a component passes to `useAsyncLoad`. */
export interface LoadInputs {
  store: BindableStore;
  action: LooseAction;
  params: unknown;
  reuse: boolean | undefined;
  selectSlice: SelectSlice;
}

export interface SharedLoad {
  store: Dispatcher;
  params: unknown;
  /** Of the params. */
  digest: string;
  request: AsyncRequest;
  siblings: Siblings;
  /** For each component, the way to tell it that `ownStatus` has changed. */
  users: Set<() => void>;
  /** Its requests whose tasks have not settled. */
  requests: Set<SentRequest>;
  /** Only where `needsOwnStatus`, from when the load has begun. */
  ownStatus?: ParamsStatus;
}

/** The loads of one action and key. Without keys, that is one for each value of the params. */
interface Siblings {
  byDigest: Map<string, Set<SharedLoad>>;
  stopListening?: Unsubscribe;
}

interface StoreLoads {
  byAddress: Map<string, Siblings>;
  /** The loads that have lost their last user, until `dropUnusedLoads`. */
  unused: Set<SharedLoad>;
  /** Debounced requests of dropped loads, which are cancelled in the next microtask. */
  cancelSoon: Set<SentRequest>;
  /** For each action without keys: the params that were loaded last, and their status. */
  lastLoaded: Map<string, { params: unknown; status: ParamsStatus }>;
}

const byStore = /* @__PURE__ */ new WeakMap<Dispatcher, StoreLoads>();

const loadsOf = (store: Dispatcher): StoreLoads =>
  getOrAdd(byStore, store, (): StoreLoads => ({
    byAddress: new Map(),
    unused: new Set(),
    cancelSoon: new Set(),
    lastLoaded: new Map(),
  }));

const addressOf = ({ meta: { spud } }: AsyncRequest): string =>
  JSON.stringify([spud.type, spud.key]);

function findLoad({ byDigest }: Siblings, params: unknown, digest: string): SharedLoad | undefined {
  return [...(byDigest.get(digest) ?? [])].find((load) => isEqualByValue(load.params, params));
}

export function joinLoad(
  store: Dispatcher,
  request: AsyncRequest,
  params: unknown,
  wake: () => void,
): SharedLoad {
  const { byAddress } = loadsOf(store);
  const siblings = getOrAdd(byAddress, addressOf(request), (): Siblings => ({
    byDigest: new Map(),
  }));
  const digest = guarded(() => digestOf(params)) ?? '';
  const load = findLoad(siblings, params, digest) ?? {
    store,
    params,
    digest,
    request,
    siblings,
    users: new Set(),
    requests: new Set(),
  };
  getOrAdd(siblings.byDigest, digest, () => new Set<SharedLoad>()).add(load);
  load.users.add(wake);
  return load;
}

export function storedState(
  rootState: unknown,
  request: AsyncRequest,
  { action, selectSlice }: LoadInputs,
): StoredState {
  const { selectAsyncState } = createAsyncSelectors(selectSlice);
  return selectAsyncState(rootState, action, request.meta.spud.key);
}

/** What the state will be once `beginLoad` has run, so that the first render shows no old error. */
export function stateBeforeLoad(
  rootState: unknown,
  request: AsyncRequest,
  inputs: LoadInputs,
): StoredState {
  const stored = storedState(rootState, request, inputs);
  if (canReuse(stored, request, inputs)) return stored;
  return needsOwnStatus(request, inputs.params)
    ? { status: 'waiting' }
    : { status: 'waiting', data: stored.data, progress: stored.progress };
}

/** Under `reuse`: whether the stored state is a result for these params, as far as anyone knows. */
function canReuse(
  stored: StoredState,
  request: AsyncRequest,
  { store, params, reuse }: LoadInputs,
): boolean {
  if (!reuse || stored.status !== 'success') return false;
  const last = loadsOf(store).lastLoaded.get(request.meta.spud.type);
  if (!last || !needsOwnStatus(request, params)) return true;
  // Without a key, the store does not say which params its result is for.
  const { status, data } = last.status.read();
  return status === 'success' && data === stored.data && isEqualByValue(last.params, params);
}

/** Dispatches a request, unless the load has a call or a result to use. Returns whether it did. */
export function beginLoad(load: SharedLoad, inputs: LoadInputs): boolean {
  const { store, action, params, reuse } = inputs;
  const router = routerOf(store, 'useAsyncLoad');
  const stored = storedState(store.getState(), load.request, inputs);
  if (canReuse(stored, load.request, inputs)) {
    trackOwnStatus(router, load, stored);
    return false;
  }
  if ([...load.requests].some(isInFlight)) return false;

  // With `reuse`, anyone's call for these params will do, unless it is about to be cancelled.
  const request = action(params) as AsyncRequest;
  const fits = (call: { requestId: string; params: unknown }): boolean =>
    ![...loadsOf(store).cancelSoon].some(({ task }) => task.requestId === call.requestId) &&
    (!needsOwnStatus(request, params) || isEqualByValue(call.params, params));
  void runLoad(load, reuse ? sharingIfFits(router.runtime, request, fits) : request);
  return true;
}

export function runLoad(load: SharedLoad, request: AsyncRequest): Task<unknown> {
  const router = routerOf(load.store, 'useAsyncLoad');
  trackOwnStatus(router, load, IDLE);

  function run(): Task<unknown> {
    const sent = router.send(load.store, request);
    load.requests.add(sent);
    void sent.task.settled().then(() => load.requests.delete(sent));
    if (isInFlight(sent)) load.ownStatus?.follow(sent.task.requestId);
    return sent.task;
  }

  return load.ownStatus ? router.holdDuring(run) : run();
}

/** Cancels nothing yet, since it runs where React allows no dispatch. */
export function leaveLoad(load: SharedLoad, wake: () => void): void {
  if (load.users.delete(wake) && !load.users.size) loadsOf(load.store).unused.add(load);
}

/** Cancels the calls of every load that has lost its users, all at once. */
export function dropUnusedLoads(store: Dispatcher): void {
  const { byAddress, unused, cancelSoon } = loadsOf(store);
  if (!unused.size) return;
  const dropped = takeAll(unused).filter(({ users }) => !users.size);

  for (const load of dropped) {
    const { siblings, digest, request } = load;
    load.ownStatus?.stop();
    const alike = siblings.byDigest.get(digest);
    if (alike?.delete(load) && !alike.size) siblings.byDigest.delete(digest);
    if (siblings.byDigest.size) continue;
    siblings.stopListening?.();
    byAddress.delete(addressOf(request));
  }

  // When params change during a debounce, the new call must supersede the old, as with `dispatch`.
  // Cancelling the old one first would start `maxWait` afresh, and steady typing would load nothing.
  const cancelNow: SentRequest[] = [];
  for (const { requests, siblings } of dropped) {
    for (const sent of requests) {
      if (siblings.byDigest.size && canBeSuperseded(sent)) cancelSoon.add(sent);
      else cancelNow.push(sent);
    }
  }
  if (cancelSoon.size) void Promise.resolve().then(() => cancelUnneeded(takeAll(cancelSoon)));
  cancelUnneeded(cancelNow);
}

function takeAll<Item>(set: Set<Item>): Item[] {
  const items = [...set];
  set.clear();
  return items;
}

/** Whether the store's state cannot tell these params from others. */
export const needsOwnStatus = (request: AsyncRequest, params: unknown): boolean =>
  request.meta.spud.key === undefined && params !== undefined;

/** Gives a load its own status, if it needs one and has none yet. */
function trackOwnStatus(router: EventRouter, load: SharedLoad, initial: StoredState): void {
  const { store, request, params, siblings, users } = load;
  if (!needsOwnStatus(request, params)) return;
  load.ownStatus ??= createParamsStatus(router, initial, () => users.forEach((wake) => wake()));
  loadsOf(store).lastLoaded.set(request.meta.spud.type, { params, status: load.ownStatus });
  siblings.stopListening ??= router.on(keylessTopic(request.meta.spud), (event) => {
    for (const { ownStatus } of loadsConcerned(load, event)) ownStatus?.hear(event);
  });
}

/** Finds a load by the params in an event, so that it also shows the calls that others start. */
function loadsConcerned({ siblings, request }: SharedLoad, event: RoutedEvent): SharedLoad[] {
  const { phase } = event.spud;
  if (phase === 'reset') return [...siblings.byDigest.values()].flatMap((loads) => [...loads]);
  if (hidesParams(request)) return [];
  const params = phase === 'started' ? event.payload : event.payload?.params;
  const load = guarded(() => findLoad(siblings, params, digestOf(params)));
  return load ? [load] : [];
}
