import type { Call, LazySignal } from './records.js';

export function signalOf(source: LazySignal): AbortSignal {
  if (!source.controller) {
    source.controller = new AbortController();
    if (source.abortError) source.controller.abort(source.abortError);
  }
  return source.controller.signal;
}

/** Stops the call's timer and drops whatever its attempt still does. An error aborts the signal. */
export function closeAttempt({ runtime, attempt, stopTimer }: Call, abortError?: Error): void {
  stopTimer?.();
  if (!attempt) return;
  if (!attempt.isOver) attempt.abortError = abortError;
  attempt.isOver = true;
  runtime.supervisor?.onClose(attempt);
  if (attempt.abortError) attempt.controller?.abort(attempt.abortError);
}
