import type { Attempt, Call } from './records.js';

export function signalOf(attempt: Attempt): AbortSignal {
  const controller = (attempt.controller ??= new AbortController());
  if (attempt.abortError) controller.abort(attempt.abortError);
  return controller.signal;
}

/** Stops the call's timer and drops whatever its attempt still does. An error aborts the signal. */
export function closeAttempt({ attempt, stopTimer }: Call, abortError?: Error): void {
  stopTimer?.();
  if (!attempt || attempt.isOver) return;
  attempt.isOver = true;
  attempt.abortError = abortError;
  if (abortError) attempt.controller?.abort(abortError);
}
