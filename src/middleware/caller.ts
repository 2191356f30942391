import type { EndingPhase, Settled, SpudMeta } from '../actions/shapes.js';
import { ignore } from '../checks/guarded.js';
import { toReason, type AbortError } from '../errors/interruptions.js';
import { onAbort } from './onAbort.js';
import type { Caller, SentLink } from './records.js';

/** Settles the task, once, with the result, the thrown value or the `AbortError`. */
export function settle(caller: Caller, phase: EndingPhase, value: unknown): void {
  if (caller.ending) return;
  caller.ending = phase;
  // A call that starts the next, for ever, must not keep them all.
  caller.origin = undefined;
  caller.stopListening?.();
  if (phase === 'done') return caller.resolve(value);
  // Nobody has to await a task, so its rejection counts as handled.
  caller.task.catch(ignore);
  caller.reject(value);
}

/** Cancels the task if its signal has aborted, even if the signal has not yet told it. */
export function checkSignal({ signal, task }: Caller): void {
  if (signal?.aborted) task.cancel(toReason(signal.reason, 'aborted'));
}

/** Makes a task. `withdraw` hears its `cancel` and its signal, until it has settled. */
export function createCaller(
  { type, phase }: SpudMeta,
  { signal, origin }: SentLink,
  withdraw: (caller: Caller, reason: string) => void,
): Caller {
  let resolve!: Caller['resolve'];
  let reject!: Caller['reject'];
  const task = new Promise((onResult, onError) => {
    resolve = onResult;
    reject = onError;
  }) as Caller['task'];
  const caller: Caller = {
    type,
    task,
    resolve,
    reject,
    call: undefined,
    origin,
    isCycle: phase === 'cycle',
    signal,
    stopListening: signal && onAbort(signal, () => checkSignal(caller)),
    ending: undefined,
  };

  function cancel(reason?: string): void {
    if (!caller.ending) withdraw(caller, toReason(reason, 'cancelled'));
  }

  function settled(): Promise<Settled<unknown>> {
    return task.then(
      (result) => ({ status: 'success', result }),
      (error: unknown) =>
        caller.ending === 'failed'
          ? { status: 'error', error }
          : { status: 'cancelled', reason: (error as AbortError).reason },
    );
  }

  // Not written inline: V8 puts a function literal that is assigned to a property in the old
  // generation, where it keeps the whole call alive. That made calls up to eight times slower.
  task.cancel = cancel;
  task.settled = settled;
  return caller;
}
