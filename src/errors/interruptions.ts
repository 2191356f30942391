// The errors for work that was stopped: by a cancellation, or by a timeout.

/** What a cancelled task rejects with. */
export interface AbortError extends Error {
  name: 'AbortError';
  reason: string;
}

export function createAbortError(subject: string, reason: string): AbortError {
  const error = new Error(`${subject} was cancelled: ${reason}`);
  return Object.assign(error, { name: 'AbortError' as const, reason });
}

export function createTimeoutError(subject: string, timeout: number): Error {
  const error = new Error(`${subject} timed out after ${timeout} ms`);
  return Object.assign(error, { name: 'TimeoutError' });
}

/** A reason goes into actions, so anything but a string (a click event, say) is replaced. */
export function toReason(given: unknown, fallback: string): string {
  return typeof given === 'string' ? given : fallback;
}

/**
 * Whether a task was rejected because it was cancelled. The `AbortError` of `fetch` is not one.
 *
 * @example
 * await task.catch((error) => { if (!isAbortError(error)) throw error; });
 */
export function isAbortError(error: unknown): error is AbortError {
  const candidate = error as Partial<AbortError> | null | undefined;
  return candidate?.name === 'AbortError' && typeof candidate.reason === 'string';
}
