import { linkedAction } from '../actions/link.js';
import { mistake } from '../checks/mistake.js';
import type { Runtime } from '../middleware/records.js';

/** A store with `spudMiddleware`, or a side effect's context. */
export interface Dispatcher {
  readonly dispatch: (action: never) => unknown;
  readonly signal?: AbortSignal;
}

/** Finds the middleware's bookkeeping for a store by asking through `dispatch`. */
export function connect(store: Dispatcher, user: string): Runtime {
  if (typeof (store as Partial<Dispatcher> | undefined)?.dispatch !== 'function') {
    throw mistake(`the first argument of ${user}`, 'a store', store, 'Pass a store or a context');
  }
  let found: Runtime | undefined;
  store.dispatch(linkedAction(user, (runtime: Runtime) => void (found = runtime)) as never);
  if (found) return found;
  throw new Error(
    `redux-spud: ${user} expected a store with spudMiddleware, but got one without. Add spudMiddleware to the store.`,
  );
}
