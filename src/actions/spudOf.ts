import { isRecord } from '../checks/rules.js';
import { DEFAULT_SUFFIXES } from './lifecycle.js';
import type { Phase, SpudAction, SpudMeta } from './shapes.js';

const PAYLOAD_FIELD = /^(params|result|error|reason|progress|key|purge)$/;

/**
 * An action's `meta.spud`, unless an app has only copied that `meta` to an action of its own.
 * A log does not record renamed suffixes, so those are told by the type's start and the payload.
 */
export function spudOf(action: unknown): SpudMeta | undefined {
  const spud = (action as Partial<SpudAction> | null | undefined)?.meta?.spud;
  if (!spud) return undefined;
  const { type, payload } = action as SpudAction;
  const { phase } = spud;
  const usualSuffix = (DEFAULT_SUFFIXES as Partial<Record<Phase, string>>)[phase];
  if (!usualSuffix)
    return type === spud.type || type === `@@redux-spud/${phase}` ? spud : undefined;
  // Not joined into one string, which would take a tenth of a call's time.
  if (type.endsWith(usualSuffix) && type.endsWith(spud.type, type.length - usualSuffix.length)) {
    return spud;
  }

  const mayBeEmpty = phase === 'reset' || phase === 'cancel';
  const hasOurPayload = isRecord(payload)
    ? Object.keys(payload).every((name) => PAYLOAD_FIELD.test(name))
    : mayBeEmpty && !payload;
  return type.startsWith(spud.type) && (phase === 'started' || hasOurPayload) ? spud : undefined;
}
