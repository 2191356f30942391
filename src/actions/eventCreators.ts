import { typeOf, withType } from '../plain/matchable.js';
import { buildAction } from './buildAction.js';
import { keyOfParams, toKeyString } from './key.js';
import type { Suffixes } from './lifecycle.js';
import type { LifecycleOptions } from './options.js';
import type { Phase, SpudAction } from './shapes.js';
import { unlessEvent } from './unlessEvent.js';

/** Gives `target` its type, a creator for each suffix, and a `match` for the events among them. */
export function addCreators<Target extends object>(
  target: Target,
  type: string,
  suffixes: Partial<Suffixes>,
  options: LifecycleOptions,
): Target {
  const { meta, keepData } = options;
  const eventTypes: unknown[] = [];
  for (const [phase, suffix] of Object.entries(suffixes) as [Phase, string][]) {
    const build = (payload: unknown, key?: string): SpudAction =>
      buildAction(type + suffix, payload, { type, phase }, { key, meta, keepData });
    const createEvent = (payload?: { params?: unknown }): SpudAction =>
      build(payload, keyOfParams(phase === 'started' ? payload : payload?.params, type, options));
    const createCommand = (given?: { key?: unknown }): SpudAction => {
      const payload = unlessEvent(given);
      return build(
        payload,
        payload?.key === undefined ? undefined : toKeyString(payload.key, type),
      );
    };

    const isCommand = phase === 'reset' || phase === 'cancel';
    const creator = withType(isCommand ? createCommand : createEvent, type + suffix);
    (target as Record<string, unknown>)[phase] = creator;
    if (!isCommand) eventTypes.push(creator.type);
  }
  return withType(target, type, (action) => eventTypes.includes(typeOf(action)));
}
