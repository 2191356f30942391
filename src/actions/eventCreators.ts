import { toKeyString } from './key.js';
import type { Suffixes } from './lifecycle.js';
import { typeOf, withType } from './matchable.js';
import type { LifecycleOptions } from './options.js';
import type { Meta, Phase, SpudAction, SpudMeta } from './shapes.js';

/** Leaves out what is `undefined`, so that an action equals its JSON round trip. */
export function buildAction(
  type: string,
  payload: unknown,
  spud: SpudMeta,
  key?: string,
  ownMeta?: Meta,
  keepData?: boolean,
): SpudAction {
  const meta = ownMeta ? { ...ownMeta, spud } : { spud };
  const action = payload === undefined ? { type, meta } : { type, payload, meta };
  if (key !== undefined) spud.key = key;
  if (keepData === false) spud.keepData = false;
  if (spud.phase === 'failed') Object.assign(action, { error: true });
  return action as SpudAction;
}

/** Gives `target` its type, a creator for each suffix, and a `match` for the events among them. */
export function addCreators<Target extends object>(
  target: Target,
  type: string,
  suffixes: Partial<Suffixes>,
  { key: keyOf, meta, keepData }: LifecycleOptions,
): Target {
  const eventTypes: unknown[] = [];
  for (const [phase, suffix] of Object.entries(suffixes) as [Phase, string][]) {
    const isCommand = phase === 'reset' || phase === 'cancel';
    const create = (payload?: { key?: unknown; params?: unknown }): SpudAction => {
      let key: string | undefined;
      if (isCommand) {
        if (payload?.key !== undefined) key = toKeyString(payload.key, type);
      } else if (keyOf) {
        key = toKeyString(keyOf(phase === 'started' ? payload : payload?.params), type);
      }
      return buildAction(type + suffix, payload, { type, phase }, key, meta, keepData);
    };
    (target as Record<string, unknown>)[phase] = withType(create, type + suffix);
    if (!isCommand) eventTypes.push(type + suffix);
  }
  return withType(target, type, (action) => eventTypes.includes(typeOf(action)));
}
