// Step 1 of a call: the middleware tells requests and commands from other actions.
// A request goes on through request.ts, scheduling.ts, attempt.ts and ending.ts.
import type { Middleware, MiddlewareAPI } from 'redux';
import { LINK, type RequestLink } from '../actions/link.js';
import { spudOf } from '../actions/recognize.js';
import type { SpudAction, SpudDispatch, SpudMeta } from '../actions/shapes.js';
import type { ContextDispatch } from '../actions/sideEffect.js';
import { inTransit, trackTransit } from '../actions/transit.js';
import { checkOptions } from '../checks/check.js';
import { A_FUNCTION, type Rule } from '../checks/rules.js';
import { ignore } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import { cancelCalls } from './ending.js';
import { findCalls } from './lanes.js';
import { handleRequest } from './request.js';
import type { ErrorSource, Runtime, Seams, StopTimer } from './runtime.js';

export type SpudMiddleware = Middleware<SpudDispatch, unknown>;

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

/**
 * Runs the side effects of requests, and dispatches their events.
 *
 * @example
 * const store = createStore(reducer, applyMiddleware(spudMiddleware));
 */
export const spudMiddleware: SpudMiddleware = /* @__PURE__ */ buildMiddleware({});

/**
 * A middleware with an `extra` for side effects, or an error handler.
 *
 * @example
 * applyMiddleware(createSpudMiddleware({ extra: api, onError: reportCrash }));
 */
export function createSpudMiddleware(options: SpudMiddlewareOptions = {}): SpudMiddleware {
  checkMiddlewareOptions(options, 'createSpudMiddleware');
  return buildMiddleware(options);
}

const RULES: Record<keyof SpudMiddlewareOptions, Rule> = {
  extra: () => true,
  onError: A_FUNCTION,
};

export function checkMiddlewareOptions(options: SpudMiddlewareOptions, user: string): void {
  if ('dispatch' in Object(options)) {
    throw new TypeError(
      `redux-spud: expected options, but got a store. Write ${user}(), or use spudMiddleware.`,
    );
  }
  checkOptions(options, RULES, user);
}

/** `seams` replaces parts of the outside world, for tests. */
export function buildMiddleware(
  options: SpudMiddlewareOptions,
  seams?: Partial<Seams>,
): SpudMiddleware {
  // A dynamic middleware runs both of these stages again whenever its list changes.
  const runtimes = new WeakMap<MiddlewareAPI, Runtime>();
  return (store) => {
    const runtime = getOrAdd(runtimes, store, () => createRuntime(store, options, seams));
    return (next) => (action) => handleAction(runtime, action, next);
  };
}

function logError(error: unknown, { source, type }: ErrorInfo): void {
  if (source !== 'sideEffect') console.error(`redux-spud: ${source} error in ${type}:`, error);
}

export function setRealTimer(fire: () => void, time: number): StopTimer {
  const timer = setTimeout(fire, time);
  return () => clearTimeout(timer);
}

function createRuntime(
  store: MiddlewareAPI,
  { extra, onError = logError }: SpudMiddlewareOptions,
  seams: Partial<Seams> | undefined,
): Runtime {
  return {
    id: Math.random().toString(36).slice(2),
    dispatch: store.dispatch as ContextDispatch,
    getState: (): unknown => store.getState(),
    extra,
    report(error, source, type) {
      // The promise absorbs a throw as well as a rejection.
      new Promise((resolve) => resolve(onError(error, { source, type }))).catch(ignore);
    },
    groups: new Map(),
    scopes: new Map(),
    requestCount: 0,
    clearing: 0,
    clearCount: 0,
    setTimer: setRealTimer,
    random: () => Math.random(),
    sideEffectOf: (definition) => definition.sideEffect,
    ...seams,
  };
}

/** A link that is not a request: the middleware calls it, and `dispatch` returns its result. */
type RuntimeLink = (runtime: Runtime) => unknown;

type MaybeLinked = { [LINK]?: RequestLink | RuntimeLink };

/** Runs requests and commands, and passes on the rest. */
function handleAction(
  runtime: Runtime,
  action: unknown,
  next: (action: unknown) => unknown,
): unknown {
  const spud = spudOf(action);
  if (inTransit && !spud?.requestId) {
    return trackTransit(undefined, () => handleAction(runtime, action, next));
  }

  const link = (action as MaybeLinked | null | undefined)?.[LINK];
  if (typeof link === 'function') return link(runtime);
  if (link) return handleRequest(runtime, action as SpudAction, link);

  if (spud) {
    // A request that went through JSON has no link. It runs nothing, and reducers never see it.
    if (spud.phase === 'request' || spud.phase === 'cycle') return action;
    runCommand(runtime, spud);
  }
  return runtime.hub ? runtime.hub.forward(action, next) : next(action);
}

function runCommand(runtime: Runtime, { phase, type, key }: SpudMeta): void {
  if (phase === 'cancel') cancelCalls(findCalls(runtime.groups, type, key), 'cancelled');
  if (phase === 'cancelAll') cancelCalls(findCalls(runtime.groups), 'cancelled');
  if (phase === 'clearAll') {
    // A call that a subscriber started now would outlive the clearing, and refill the state.
    runtime.clearing++;
    runtime.clearCount++;
    cancelCalls(findCalls(runtime.groups), 'cleared');
    runtime.clearing--;
  }
}
