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
const runtimes = /* @__PURE__ */ new WeakMap<Dispatcher['dispatch'], Runtime>();

/** A store's runtime, if that can be had without a dispatch. */
export function knownRuntime(store: Dispatcher): Runtime | undefined {
  return attemptOf(store)?.call.runtime ?? runtimes.get(store.dispatch);
}

function askForRuntime(store: Dispatcher, functionName: string): Runtime {
  const remember = (runtime: Runtime): void => void runtimes.set(store.dispatch, runtime);
  store.dispatch(linkedAction(functionName, remember) as never);
  const runtime = knownRuntime(store);
  if (runtime) return runtime;
  throw new Error(
    `redux-spud: ${functionName} expected spudMiddleware to answer at once, but it did not. Add spudMiddleware to the store, before any middleware that delays or batches actions.`,
  );
}

/** Finds a store's runtime. The first time, that takes a dispatch. `functionName` is for errors. */
export function connect(store: Dispatcher, functionName: string): Runtime {
  if (typeof (store as Partial<Dispatcher> | undefined)?.dispatch !== 'function') {
    throw mistake(
      `the first argument of ${functionName}`,
      'a store',
      store,
      'Pass a store or a context',
    );
  }
  return knownRuntime(store) ?? askForRuntime(store, functionName);
}
