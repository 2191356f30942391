import type { Meta } from '../plain/meta.js';
import type { SpudAction, SpudMeta } from './shapes.js';

/** What an action carries only where its options call for it. */
export interface Extras {
  key?: string | undefined;
  meta?: Meta | null | undefined;
  keepData?: boolean | undefined;
}

/** Leaves out what is `undefined`, so that an action equals its JSON round trip. */
export function buildAction(
  type: string,
  payload: unknown,
  spud: SpudMeta,
  { key, meta: ownMeta, keepData }: Extras = {},
): SpudAction {
  const meta = ownMeta ? { ...ownMeta, spud } : { spud };
  const action = payload === undefined ? { type, meta } : { type, payload, meta };
  if (key !== undefined) spud.key = key;
  if (keepData === false) spud.keepData = false;
  if (spud.phase === 'failed') Object.assign(action, { error: true });
  return action as SpudAction;
}
