import type { Concurrency } from '../actions/options.js';

/**
 * What a new call does about the newest one with its key.
 *
 * - `add`: starts beside it, or behind it.
 * - `supersede`: cancels it, and starts.
 * - `join`: shares it.
 * - `toggle`: cancels it, and does not start.
 */
export type Verdict = 'add' | 'supersede' | 'join' | 'toggle';

export function decide(concurrency: Concurrency | undefined, isNewestDelayed: boolean): Verdict {
  if (concurrency === 'toggle') return 'toggle';
  if (concurrency === 'latest' || isNewestDelayed) return 'supersede';
  return concurrency === 'join' ? 'join' : 'add';
}

/** Whether a call must let the older calls of its key end first. */
export function waitsForTurn(concurrency: Concurrency | undefined, isOldest: boolean): boolean {
  return concurrency === 'queue' && !isOldest;
}

/** Whether one more side effect may run. */
export function hasPlace(limit: number | undefined, running: number): boolean {
  return limit === undefined || running < limit;
}
