// Every start changes the status, and every write the outbox's list. Were all guesses to run again
// for that, an outbox that reopens with 1,000 writes would run half a million.
import { isOwn } from '../actions/ownState.js';
import { isRecord } from '../checks/rules.js';
import { isPlainData } from '../checks/untrusted.js';
import { hasSameKeys, type Fields } from './keepIdentities.js';

export const isPlainObject = (value: unknown): boolean => isRecord(value) && isPlainData(value);

/**
 * What was `shown`, brought up to date with a confirmed state that has gone from `before` to `after`.
 * It gives up by throwing, on a cycle or if the app's own state has changed. All guesses then run again.
 */
export function withOwnState(shown: Fields, before: Fields, after: Fields): Fields {
  if (shown === before && isOwn(after)) return after;
  if (![shown, before, after].every(isPlainObject) || !hasSameKeys(before, after)) {
    throw new TypeError();
  }
  const fields = { ...shown };
  for (const key of Reflect.ownKeys(after) as string[]) {
    if (Object.is(before[key], after[key])) continue;
    fields[key] = withOwnState(shown[key] as Fields, before[key] as Fields, after[key] as Fields);
  }
  return shown === before ? after : fields;
}
