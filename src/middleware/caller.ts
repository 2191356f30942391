import type { EndingPhase, Settled, Task } from '../actions/shapes.js';
import { ignore } from '../errors/guarded.js';
import { toReason, type AbortError } from '../errors/interruptions.js';

/** One dispatched request, and the task that it got. */
export interface Caller {
  task: { -readonly [Name in keyof Task<unknown>]: Task<unknown>[Name] };
  /** Settles the task, once, with the result, the thrown value or the `AbortError`. */
  settle: (phase: EndingPhase, value: unknown) => void;
  /** Cancels the task if its signal has aborted, even if the signal has not yet told it. */
  checkSignal: () => void;
  ending: EndingPhase | undefined;
  isCycle: boolean;
}

/** Makes a task. `onCancel` hears its `cancel` and its signal, until it has settled. */
export function createCaller(
  isCycle: boolean,
  signal: AbortSignal | undefined,
  onCancel: (reason: string) => void,
): Caller {
  let resolve: (result: unknown) => void;
  let reject: (error: unknown) => void;
  const task = new Promise((onResult, onError) => {
    resolve = onResult;
    reject = onError;
  }) as Caller['task'];
  const caller: Caller = { task, settle, checkSignal, ending: undefined, isCycle };

  function settle(phase: EndingPhase, value: unknown): void {
    if (caller.ending) return;
    caller.ending = phase;
    signal?.removeEventListener('abort', checkSignal);
    if (phase === 'done') return resolve(value);
    // Nobody has to await a task, so its rejection counts as handled.
    task.catch(ignore);
    reject(value);
  }

  function cancel(reason?: string): void {
    if (!caller.ending) onCancel(toReason(reason, 'cancelled'));
  }

  function checkSignal(): void {
    if (signal?.aborted) cancel(toReason(signal.reason, 'aborted'));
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
  signal?.addEventListener('abort', checkSignal);
  return caller;
}
