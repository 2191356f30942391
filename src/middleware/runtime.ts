import type { MiddlewareAPI } from 'redux';
import type { ContextDispatch } from '../actions/sideEffect.js';
import { ignore } from '../errors/guarded.js';
import type { Call } from './call.js';
import type { Lanes } from './lane.js';

/** Where an error came from. `'store'` is a reducer, a subscriber or another middleware. */
export type ErrorSource = 'sideEffect' | 'store' | 'listener' | 'condition' | 'mapError' | 'retry';

export interface ErrorInfo {
  source: ErrorSource;
  /** The async action's type or, for a listener, the type of the action that it heard. */
  type: string;
}

export interface SpudMiddlewareOptions {
  /** Handed to every side effect and `condition`. */
  extra?: unknown;
  /** Gets each failure and each bug as it was thrown. The default logs all but `'sideEffect'`. */
  onError?: ((error: unknown, info: ErrorInfo) => unknown) | undefined;
}

/** All that the middleware knows about one store. */
export interface Runtime {
  dispatch: ContextDispatch;
  getState: () => unknown;
  extra: unknown;
  report: (error: unknown, source: ErrorSource, type: string) => void;
  lanes: Lanes<Call>;
  id: string;
  requestCount: number;
  /** Above zero while `clearAll` is cancelling calls. */
  clearing: number;
  /** Passes an action on to the reducers. Listeners wrap it. */
  forward: (action: unknown) => unknown;
}

/** A link that is not a request: the middleware calls it, and `dispatch` returns its result. */
export type RuntimeLink = (runtime: Runtime) => unknown;

function logError(error: unknown, { source, type }: ErrorInfo): void {
  if (source !== 'sideEffect') console.error(`redux-spud: ${source} error in ${type}:`, error);
}

export function createRuntime(
  store: MiddlewareAPI,
  forward: Runtime['forward'],
  { extra, onError = logError }: SpudMiddlewareOptions,
): Runtime {
  return {
    dispatch: store.dispatch as ContextDispatch,
    getState: (): unknown => store.getState(),
    extra,
    report(error, source, type) {
      // The promise absorbs a throw as well as a rejection.
      new Promise((resolve) => resolve(onError(error, { source, type }))).catch(ignore);
    },
    lanes: new Map(),
    id: Math.random().toString(36).slice(2),
    requestCount: 0,
    clearing: 0,
    forward,
  };
}
