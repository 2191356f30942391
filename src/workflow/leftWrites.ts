// A write of the outbox outlives its workflow, unless someone cancels that workflow. If the workflow
// runs again it will make the write again, so the one that it left is withdrawn then.
import type { Attempt, Call, Family } from '../middleware/runtime.js';
import { removeWaits } from './waits.js';

function parentAttemptOf({ callers }: Call): Attempt | undefined {
  const [caller] = callers;
  return caller?.origin;
}

/** Takes the writes among a workflow's descendants out of their families, so that they go on. */
export function detachWrites(family: Family): void {
  const families = new Set([family]);
  for (const { children, attempt } of families) {
    for (const caller of children) {
      const { call, ending } = caller;
      if (!call || ending) continue;
      if (!call.delivery) {
        // A call that others have joined goes on, and keeps its children.
        if (call.callers.size === 1)
          call.attempt?.families?.forEach((inner) => families.add(inner));
        continue;
      }
      children.delete(caller);
      removeWaits(caller);
      for (let ancestor = attempt; ancestor; ancestor = parentAttemptOf(ancestor.call)) {
        const leftWrites = (ancestor.leftWrites ??= new Set()).add(caller);
        void caller.task.settled().then(() => leftWrites.delete(caller));
      }
    }
  }
}

export function withdrawLeftWrites({ leftWrites }: Attempt): void {
  leftWrites?.forEach(({ task }) => task.cancel('parentEnded'));
}
