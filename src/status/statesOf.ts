import { check } from '../checks/check.js';
import { AN_OBJECT, isRecord } from '../checks/rules.js';
import type { KeyedState } from './keyedTransition.js';

/** The entries of a status state that an app has handed in. One that is frozen is ours already. */
export function statesOf(given: unknown, subject: string): [string, KeyedState][] {
  const slice = given ?? {};
  check(slice, AN_OBJECT, subject, 'Pass the parsed asyncStatus slice');
  return Object.entries(slice as Record<string, KeyedState>).map(([type, state]) => [
    type,
    isRecord(state) && Object.isFrozen(state) ? state : { ...state },
  ]);
}
