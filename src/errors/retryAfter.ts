import { guarded } from '../checks/untrusted.js';

/** The milliseconds that a server has asked to wait before the next attempt, if it has. */
export function retryAfterOf(error: unknown): number | undefined {
  return guarded(() => Number((error as { retryAfter?: unknown }).retryAfter)) || undefined;
}
