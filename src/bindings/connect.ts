import { linkedAction } from '../actions/link.js';
import { mistake } from '../checks/check.js';
import { attemptOf } from '../middleware/attempt.js';
import type { Runtime } from '../middleware/runtime.js';

/** A store with `spudMiddleware`, or a side effect's context. */
export interface Dispatcher {
  readonly dispatch: (action: never) => unknown;
  readonly signal?: AbortSignal;
}

/** Each store is asked once, since asking is a dispatch, and development checks make that slow. */
const known = /* @__PURE__ */ new WeakMap<Dispatcher['dispatch'], Runtime>();

/** A store's runtime, if that can be had without a dispatch. */
export function knownRuntime(store: Dispatcher): Runtime | undefined {
  return attemptOf(store)?.call.runtime ?? known.get(store.dispatch);
}

function ask(store: Dispatcher, user: string): Runtime {
  const remember = (runtime: Runtime): void => void known.set(store.dispatch, runtime);
  store.dispatch(linkedAction(user, remember) as never);
  const runtime = knownRuntime(store);
  if (runtime) return runtime;
  throw new Error(
    `redux-spud: ${user} expected spudMiddleware to answer at once, but it did not. Add spudMiddleware to the store, before any middleware that delays or batches actions.`,
  );
}

/** Finds the middleware's bookkeeping for a store. Only the first time is it asked by `dispatch`. */
export function connect(store: Dispatcher, user: string): Runtime {
  if (typeof (store as Partial<Dispatcher> | undefined)?.dispatch !== 'function') {
    throw mistake(`the first argument of ${user}`, 'a store', store, 'Pass a store or a context');
  }
  return knownRuntime(store) ?? ask(store, user);
}
