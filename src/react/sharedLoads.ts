import type { AsyncRequest, Task } from '../actions/shapes.js';
import { connect, type Dispatcher } from '../bindings/connect.js';
import { addListener } from '../bindings/listenerHub.js';
import { getOrAdd } from '../scheduling/getOrAdd.js';
import type { StoredState } from '../status/asyncState.js';
import { createCell, type Cell } from './cell.js';
import { isEqualByValue } from './isEqualByValue.js';
import { createParamsStatus, type ParamsStatus } from './paramsStatus.js';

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
