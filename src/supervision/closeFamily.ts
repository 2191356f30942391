import { createAbortError } from '../errors/interruptions.js';
import { cancellationOf, withdraw } from '../middleware/cancelCall.js';
import { finishCall } from '../middleware/endCall.js';
import type { Call, Ending } from '../middleware/records.js';
import { familiesOf, PARENT_ENDED, type Family } from './family.js';

/**
 * Decides the end of every descendant, and runs no app code. So none of them begins, is joined or
 * dispatches while the others' endings go out. It loops, since a chain may be deeper than the stack.
 */
export function condemn(family: Family, reason: string): void {
  const families = [family];
  for (const each of families) {
    if (each.reason !== undefined) continue;
    each.reason = reason;
    for (const caller of each.children) {
      const { call } = caller;
      if (caller.ending || call?.ending) continue;
      if (!call || call.remaining > 1) {
        withdraw(caller, reason);
      } else {
        call.ending = cancellationOf(call, reason);
        for (const inner of familiesOf(call.attempt)) families.push(inner);
      }
    }
  }
}

/** The descendants whose endings are decided but not dispatched, parents before their children. */
function unfinishedBelow(family: Family): Call[] {
  const calls = new Set<Call>();
  const addChildren = ({ children }: Family): void => {
    for (const { call, ending } of [...children].reverse()) {
      if (!ending && call?.ending && call.node) calls.add(call);
    }
  };
  addChildren(family);
  for (const call of calls) familiesOf(call.attempt).forEach(addChildren);
  return [...calls];
}

/** Made only when someone needs it, since an `Error` costs as much as a call. */
export function abortErrorOf(family: Family): Error {
  return (family.abortError ??= createAbortError(family.type, family.reason ?? PARENT_ENDED));
}

/** Aborts the workflow's signal, and cancels its descendants, deepest first. */
export function closeFamily(family: Family, reason: string): void {
  condemn(family, reason);
  family.abortError ??= family.attempt?.abortError;
  family.cleanUps?.forEach((cleanUp) => cleanUp());
  family.controller?.abort(abortErrorOf(family));
  if (!family.children.size) return;
  for (const call of unfinishedBelow(family).reverse()) finishCall(call, call.ending as Ending);
}
