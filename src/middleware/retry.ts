import type { RetryOptions } from '../actions/options.js';
import { check } from '../checks/check.js';
import { guarded } from '../checks/guarded.js';
import { A_TIME } from '../checks/rules.js';
import { synchronous } from '../checks/synchronous.js';

const FIRST_BACK_OFF = 250;
const MAX_BACK_OFF = 10_000;
const MAX_RETRY_AFTER = 60_000;

/** Doubles with each attempt. The jitter keeps clients that failed together from retrying together. */
function backOff(attempt: number, error: unknown, jitter: number): number | undefined {
  const ceiling = Math.min(FIRST_BACK_OFF * 2 ** (attempt - 1), MAX_BACK_OFF);
  const asked = guarded(() => Number((error as { retryAfter?: unknown }).retryAfter)) || 0;
  return asked > MAX_RETRY_AFTER ? undefined : Math.max(asked, (ceiling * (1 + jitter)) / 2);
}

/** Milliseconds until the next attempt, or `undefined` to give up. Throws what a callback throws. */
export function retryDelay(
  retry: number | RetryOptions = 0,
  attempt: number,
  error: unknown,
  random: () => number,
): number | undefined {
  const options: RetryOptions = typeof retry === 'number' ? { retries: retry } : retry;
  const { retries, when, delay } = options;
  if (attempt > retries || (when && !synchronous(when(error, attempt), 'when'))) return undefined;
  if (delay === undefined) return backOff(attempt, error, random());
  const time = typeof delay === 'number' ? delay : synchronous(delay(attempt, error), 'delay');
  check(time, A_TIME, 'the retry delay');
  return time;
}
