// Reads how long a server has asked its client to wait before the next attempt.
import { guarded } from '../checks/untrusted.js';
import { replyOf, type ClientError } from './clients.js';

/** HTTP's dates are in UTC. Its oldest form ends in the year, and would be read as local time. */
const parseDate = (text: string): number => Date.parse(text.replace(/ \d{4}$/, '$& GMT'));

/** The `Retry-After` header in milliseconds. */
export function readRetryAfter(headers: ClientError['headers']): number | undefined {
  const read = (name: string): string => String(headers?.get?.(name) || headers?.[name]);
  const text = read('retry-after');
  const isDate = /^[a-z]/i.test(text);
  // This device's clock may be wrong, so a date is compared with the reply's own.
  const now = parseDate(read('date')) || Date.now();
  const wait = isDate ? Math.max(parseDate(text) - now, 0) : Number(text) * 1000;
  return wait >= 0 ? wait : undefined;
}

/** The milliseconds to wait, from the error's own `retryAfter` or from its reply. Never throws. */
export function retryAfterOf(thrown: unknown): number | undefined {
  const error = thrown as ClientError;
  return guarded(() => Number(error.retryAfter) || readRetryAfter(replyOf(error)?.headers));
}
