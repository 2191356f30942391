import type { AsyncRequest, Task } from '../actions/shapes.js';
import type { BindableStore, LooseAction } from '../bindings/handle.js';
import type { Unsubscribe } from '../bindings/listen.js';
import { IDLE, type StoredState } from '../status/asyncState.js';
import type { AsyncSelectors } from '../status/selectors.js';
import { createCell, type Cell, type Presence } from './hookState.js';
import { isEqualByValue } from './isEqualByValue.js';
import {
  dropIfUnused,
  isReusable,
  joinLoad,
  needsOwnState,
  runLoad,
  runUnlessLoading,
  trackLoad,
  type SharedLoad,
} from './sharedLoads.js';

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
  selectors: AsyncSelectors<unknown>;
}

/** One component's interest in one value of the params. Making it changes nothing. */
export interface LoadSession extends Presence {
  first: LoadInputs;
  /** With `skipToken` there is none. */
  request: AsyncRequest | undefined;
  /** `undefined` until it has begun; then its own state or, where the store's will do, `'stored'`. */
  view: Cell<StoredState | 'stored' | undefined>;
  /** For an effect, where dispatching is allowed. Only the first `begin` counts. */
  begin: (inputs: LoadInputs) => void;
  cleanUp: () => void;
  reload: (inputs: LoadInputs) => Task<unknown> | undefined;
}

export function isSessionFor(
  { first }: LoadSession,
  { store, action, params }: LoadInputs,
): boolean {
  return (
    first.store === store &&
    first.action.type === action.type &&
    isEqualByValue(first.params, params)
  );
}

export function createLoadSession(first: LoadInputs): LoadSession {
  const { store, params } = first;
  const request = params === skipToken ? undefined : (first.action(params) as AsyncRequest);
  const view = createCell<StoredState | 'stored' | undefined>(undefined);
  let load: SharedLoad | undefined;
  let stopWatching: Unsubscribe | undefined;
  let hasBegun = false;

  function showLoad(): void {
    if (load && hasBegun)
      view.set(needsOwnState(load.request, params) ? (load.ownState.get() ?? IDLE) : 'stored');
  }

  function arrive(): void {
    if (!request || load?.users.has(view)) return;
    load = joinLoad(view, store, request, params);
    stopWatching = load.ownState.subscribe(showLoad);
  }

  function cleanUp(): void {
    if (load) dropIfUnused(load);
  }

  function leave(): void {
    load?.users.delete(view);
    stopWatching?.();
    // StrictMode arrives again before this, and a hidden component has no effect left to clean up in.
    void Promise.resolve().then(cleanUp);
  }

  function begin({ action, reuse, selectors }: LoadInputs): void {
    if (!load || hasBegun) return;
    const stored = selectors.selectAsyncState(store.getState(), action, load.request.meta.spud.key);
    if (reuse && isReusable(store, load.request, params, stored)) trackLoad(load, stored);
    else runUnlessLoading(load, action(params) as AsyncRequest, reuse);
    hasBegun = true;
    showLoad();
  }

  function reload(inputs: LoadInputs): Task<unknown> | undefined {
    return load?.users.has(view)
      ? runLoad(load, inputs.action(inputs.params) as AsyncRequest)
      : undefined;
  }

  return { first, request, view, arrive, leave, begin, cleanUp, reload };
}
