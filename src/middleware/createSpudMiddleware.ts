import type { Middleware, MiddlewareAPI } from 'redux';
import type { SpudDispatch } from '../actions/shapes.js';
import { checkOptions } from '../checks/check.js';
import { A_FUNCTION, type Rule } from '../checks/rules.js';
import { getOrAdd } from '../scheduling/getOrAdd.js';
import { handleAction } from './handleAction.js';
import { createHost, type Seams, type SpudMiddlewareOptions } from './host.js';
import type { Runtime } from './records.js';

export type SpudMiddleware = Middleware<SpudDispatch, unknown>;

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
    const runtime = getOrAdd(runtimes, store, () => ({
      ...createHost(store, options),
      ...seams,
      id: Math.random().toString(36).slice(2),
      groups: new Map(),
      scopes: new Map(),
      requestCount: 0,
      clearing: 0,
    }));
    return (next) => (action) => handleAction(runtime, action, next);
  };
}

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

/**
 * Runs the side effects of requests, and dispatches their events.
 *
 * @example
 * const store = createStore(reducer, applyMiddleware(spudMiddleware));
 */
export const spudMiddleware: SpudMiddleware = /* @__PURE__ */ buildMiddleware({});
