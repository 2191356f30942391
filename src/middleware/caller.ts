import type { Settled, Task } from '../actions/shapes.js';
import { ignore } from '../errors/guarded.js';
import { createAbortError, toReason } from '../errors/interruptions.js';
import type { Caller } from './call.js';

type Writable<Fields> = { -readonly [Name in keyof Fields]: Fields[Name] };

/** Makes a task. `onCancel` hears its `cancel` and its signal, until it has settled. */
export function createCaller(
  requestId: string,
  signal: AbortSignal | undefined,
  onCancel: (caller: Caller, reason: string) => void,
): Caller {
  let resolve!: Caller['resolve'];
  let reject!: Caller['reject'];
  const task = new Promise((onResult, onError) => {
    resolve = onResult;
    reject = onError;
  }) as Writable<Task<unknown>>;
  const caller: Caller = { task, resolve, reject, signal, onAbort: undefined, outcome: undefined };

  task.requestId = requestId;
  task.cancel = (reason) => {
    if (!caller.outcome) onCancel(caller, toReason(reason, 'cancelled'));
  };
  task.settled = () => task.catch(ignore).then(() => caller.outcome as Settled<unknown>);
  if (signal) {
    caller.onAbort = () => task.cancel(abortReason(signal));
    signal.addEventListener('abort', caller.onAbort);
  }
  return caller;
}

export const abortReason = (signal: AbortSignal): string => toReason(signal.reason, 'aborted');

/** Settles a task, once. A cancelled one rejects with `abortError`, or with a new one for `type`. */
export function settle(
  caller: Caller,
  outcome: Settled<unknown>,
  type: string,
  abortError?: Error,
): void {
  if (caller.outcome) return;
  caller.outcome = outcome;
  if (caller.onAbort) caller.signal?.removeEventListener('abort', caller.onAbort);
  if (outcome.status === 'success') {
    caller.resolve(outcome.result);
    return;
  }
  // Nobody has to await a task, so its rejection counts as handled.
  caller.task.catch(ignore);
  caller.reject(
    outcome.status === 'error'
      ? outcome.error
      : (abortError ?? createAbortError(type, outcome.reason)),
  );
}
