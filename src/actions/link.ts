import { isRecord } from '../checks/rules.js';
import type { AsyncActionOptions } from './options.js';
import type { Phase, SpudAction } from './shapes.js';
import type { SideEffectContext } from './sideEffect.js';

/**
 * The key that ties an action to work for the middleware. A registered symbol survives a spread and
 * is shared by the ESM and CommonJS builds, but not by JSON, so a replayed log runs nothing.
 */
export const LINK: unique symbol = /* @__PURE__ */ Symbol.for('redux-spud/link');

/** The key of what the library keeps on its own functions: a creator, or a context's `dispatch`. */
export const OWNER: unique symbol = /* @__PURE__ */ Symbol.for('redux-spud/owner');

/** Everything that the middleware needs to run an async action. */
export interface Definition {
  type: string;
  creators: Partial<Record<Phase, { type: string }>>;
  sideEffect: (params: unknown, context: SideEffectContext) => unknown;
  options: AsyncActionOptions;
  /** Definitions with equal identities count as one action. */
  identity: unknown;
  /** Set by an outbox, to hear of a request that has not passed its middleware. */
  onUndelivered?: () => void;
}

/** What a request holds beside its data. */
export interface RequestLink {
  definition: Definition;
  signal: AbortSignal | undefined;
  debounce: number | undefined;
  scope: string | undefined;
  /** Under `mapParams`: the real params, in a closure so that no logger prints them. */
  readParams: (() => unknown) | undefined;
}

/** An action that makes the middleware call `link` with its runtime, and return the result. */
export function linkedAction(name: string, link: (runtime: never) => unknown): { type: string } {
  const type = `@@redux-spud/${name}`;
  const action = { type, meta: { spud: { type, phase: 'request' } }, [LINK]: link };
  return action;
}

/** A request that can run: one that went through JSON has lost its link. */
export function isRequest(action: unknown): action is SpudAction & { [LINK]: RequestLink } {
  return isRecord((action as { [LINK]?: unknown } | null | undefined)?.[LINK]);
}
