import type { Concurrency } from '../actions/options.js';

/**
 * The mode in which a new call treats the newest one with its key. `latest`, `join` and `toggle`
 * act on that call; the others leave it alone.
 */
export function modeFor(
  concurrency: Concurrency | undefined,
  isNewestDelayed: boolean,
): Concurrency | undefined {
  return isNewestDelayed && concurrency !== 'toggle' ? 'latest' : concurrency;
}
