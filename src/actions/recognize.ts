// Tells the actions of this library from all others.
import { check } from '../checks/check.js';
import { isRecord, oneOf } from '../checks/rules.js';
import { guarded } from '../checks/untrusted.js';
import type { SerializedError } from '../errors/serializeError.js';
import { DEFAULT_SUFFIXES } from './lifecycle.js';
import type { EventPhase, Phase, SpudAction, SpudMeta } from './shapes.js';
import { inTransit, upToDate } from './transit.js';

const PAYLOAD_FIELDS = ['params', 'result', 'error', 'reason', 'progress', 'key', 'purge'];

/**
 * The `meta.spud` of one of our actions. An app may copy that `meta` to an action of its own, so the
 * type must fit too. Suffixes can be renamed: with an unknown one, the payload must look like ours.
 * For an event that has been overtaken, it gives what is true now.
 */
export function spudOf(action: unknown): SpudMeta | undefined {
  const given = (action as Partial<SpudAction> | null | undefined)?.meta?.spud;
  if (!given) return undefined;
  const spud = upToDate(given);
  // A call's own events are most of what comes here.
  if (action === inTransit?.event) return spud;
  const { type, payload } = action as SpudAction;
  const { phase } = spud;
  const usualSuffix = (DEFAULT_SUFFIXES as Partial<Record<Phase, string>>)[phase];
  if (!usualSuffix)
    return type === spud.type || type === `@@redux-spud/${phase}` ? spud : undefined;
  if (type.endsWith(spud.type + usualSuffix)) return spud;

  const mayBeEmpty = phase === 'reset' || phase === 'cancel';
  const hasOurPayload = isRecord(payload)
    ? Object.keys(payload).every((name) => PAYLOAD_FIELDS.includes(name))
    : mayBeEmpty && !payload;
  return type.startsWith(spud.type) && (phase === 'started' || hasOurPayload) ? spud : undefined;
}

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
