import { check } from '../checks/check.js';
import { guarded } from '../checks/guarded.js';
import { oneOf } from '../checks/rules.js';
import type { SerializedError } from '../errors/serializeError.js';
import type { EventPhase, SpudAction } from './shapes.js';
import { spudOf } from './spudOf.js';

interface EventPayloads {
  started: unknown;
  progress: { params: unknown; progress: unknown };
  done: { params: unknown; result: unknown };
  /** An action with `mapError` carries what that made. */
  failed: { params: unknown; error: SerializedError };
  cancelled: { params: unknown; reason: string };
}

/** An event of any async action. */
export type AnyEvent<Name extends EventPhase = EventPhase> = {
  [Each in Name]: SpudAction<string, EventPayloads[Each], Each>;
}[Name];

const EVENT_PHASES: EventPhase[] = ['started', 'progress', 'done', 'failed', 'cancelled'];

/**
 * A type guard for these events of any async action.
 *
 * @example
 * listen(store, isPhase('failed'), ({ payload }) => toast(payload.error.message));
 */
export function isPhase<Name extends EventPhase>(
  ...phases: [Name, ...Name[]]
): (action: unknown) => action is AnyEvent<Name> {
  for (const phase of phases.length ? phases : [undefined]) {
    check(phase, oneOf(EVENT_PHASES), 'each argument of isPhase', 'Write isPhase("failed")');
  }
  return (action): action is AnyEvent<Name> =>
    phases.includes(guarded(() => spudOf(action))?.phase as Name);
}
