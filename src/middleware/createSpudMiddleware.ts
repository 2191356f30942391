import type { Middleware } from 'redux';
import { LINK, type RequestLink } from '../actions/link.js';
import type { SpudAction, SpudDispatch, SpudMeta } from '../actions/shapes.js';
import { A_FUNCTION, checkOptions, type Rule } from '../errors/check.js';
import { cancelCalls } from './endCall.js';
import { handleRequest } from './handleRequest.js';
import { findCalls } from './lane.js';
import {
  createRuntime,
  type Runtime,
  type RuntimeLink,
  type SpudMiddlewareOptions,
} from './runtime.js';

export type SpudMiddleware = Middleware<SpudDispatch, unknown>;

type MaybeOurs = Partial<SpudAction> & { [LINK]?: RequestLink | RuntimeLink };

const RULES: Record<keyof SpudMiddlewareOptions, Rule> = {
  extra: () => true,
  onError: A_FUNCTION,
};

function obey(runtime: Runtime, { phase, type, key }: SpudMeta): void {
  if (phase === 'cancel') cancelCalls(findCalls(runtime.lanes, type, key), 'cancelled');
  if (phase === 'cancelAll') cancelCalls(findCalls(runtime.lanes), 'cancelled');
  if (phase === 'clearAll') {
    // A call that a subscriber started now would outlive the clearing, and refill the state.
    runtime.clearing++;
    cancelCalls(findCalls(runtime.lanes), 'cleared');
    runtime.clearing--;
  }
}

function handle(runtime: Runtime, action: unknown): unknown {
  const ours = action as MaybeOurs | null | undefined;
  const link = ours?.[LINK];
  if (link) {
    return typeof link === 'function'
      ? link(runtime)
      : handleRequest(runtime, action as SpudAction, link);
  }
  const spud = ours?.meta?.spud;
  if (spud) {
    // A request that went through JSON has no link. It runs nothing, and reducers never see it.
    if (spud.phase === 'request' || spud.phase === 'cycle') return action;
    obey(runtime, spud);
  }
  return runtime.forward(action);
}

function buildMiddleware(options: SpudMiddlewareOptions): SpudMiddleware {
  return (store) => (next) => {
    const runtime = createRuntime(store, next, options);
    return (action) => handle(runtime, action);
  };
}

/**
 * A middleware with an `extra` for side effects, or an error handler.
 *
 * @example
 * applyMiddleware(createSpudMiddleware({ extra: api, onError: reportCrash }));
 */
export function createSpudMiddleware(options: SpudMiddlewareOptions = {}): SpudMiddleware {
  if ('dispatch' in Object(options)) {
    throw new TypeError(
      'redux-spud: expected options, but got a store. Write createSpudMiddleware(), or use spudMiddleware.',
    );
  }
  checkOptions(options, RULES, 'createSpudMiddleware');
  return buildMiddleware(options);
}

/**
 * Runs the side effects of requests, and dispatches their events.
 *
 * @example
 * const store = createStore(reducer, applyMiddleware(spudMiddleware));
 */
export const spudMiddleware: SpudMiddleware = /* @__PURE__ */ buildMiddleware({});
