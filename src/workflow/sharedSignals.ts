// A signal that several calls share tells them one at a time. The place that the first one frees
// could then begin the child of a workflow that has not been told yet. So before any place is freed,
// all the workflows with that signal are cancelled together.
import { toReason } from '../errors/interruptions.js';
import { getOrAdd } from '../getOrAdd.js';
import { cancelCalls, cancelIfAborted } from '../middleware/ending.js';
import type { Call, Caller } from '../middleware/runtime.js';

/** The callers that wait for a running workflow, by their signal. */
const watched = /* @__PURE__ */ new WeakMap<AbortSignal, Set<Caller>>();

/** Notes the caller's signal until its task settles, if the call is a running workflow. */
export function watchSignal(caller: Caller, { attempt }: Call): void {
  if (!caller.signal || !attempt?.families) return;
  const callers = getOrAdd(watched, caller.signal, () => new Set<Caller>());
  callers.add(caller);
  void caller.task.settled().then(() => callers.delete(caller));
}

/** If this call ends because a signal has aborted, cancels the workflows that have the same one. */
export function cancelWithSharedSignal({ callers }: Call): void {
  for (const { signal } of callers) if (signal?.aborted) cancelWorkflowsOf(signal);
}

function cancelWorkflowsOf(signal: AbortSignal): void {
  const calls: Call[] = [];
  for (const caller of watched.get(signal) ?? []) {
    const { call, ending } = caller;
    if (!call || ending || call.ending) continue;
    // Withdrawing from a call that goes on dispatches nothing.
    if (call.callers.size > 1) cancelIfAborted(caller);
    else calls.push(call);
  }
  watched.delete(signal);
  cancelCalls(calls, toReason(signal.reason, 'aborted'));
}
