import { isAbortError, type AbortError } from '../errors/interruptions.js';
import { settle } from '../middleware/caller.js';
import { cancelCall } from '../middleware/cancelCall.js';
import type {
  Attempt,
  Call,
  Caller,
  Runtime,
  SentLink,
  Supervisor,
} from '../middleware/records.js';
import type { Effect } from '../scheduling/modes.js';
import { closeFamily, condemn } from './closeFamily.js';
import { adopt, familiesOf, PARENT_ENDED, type Family } from './family.js';
import { repay } from './loans.js';
import { rejectionOf } from './rejections.js';
import { createReviewer } from './review.js';
import { addWait, isAncestor, waitersOfCaller } from './waits.js';

function onRequest(caller: Caller, link: SentLink): void {
  const { origin } = caller;
  const family = link.parent as Family | undefined;
  // Another middleware may have held the request back until its workflow was over.
  if (family?.reason !== undefined) caller.task.cancel(family.reason);
  else if (family) adopt(family, caller);
  // Calls wait for all that a recovery dispatches, even if it is no workflow.
  else if (origin?.call.runtime.recovering?.has(origin.call.definition.type))
    addWait(origin, caller);
}

/** Fails a child that would join, supersede or toggle a call that waits for it. */
function refuseIfAncestor(caller: Caller, newest: Call, effect: Effect): void {
  if (!newest.attempt || !waitersOfCaller(caller).some((parent) => isAncestor(newest, parent)))
    return;
  const { runtime, definition, requestId } = newest;
  const parent = caller.origin?.call.definition.type;
  const error = new Error(
    `redux-spud: ${caller.type}, a child of ${parent}, would ${effect} its own ancestor ${definition.type} (${requestId}). Give them different keys, or use "queue" or "parallel".`,
  );
  settle(caller, 'failed', error);
  runtime.report(error, 'sideEffect', caller.type);
}

function onCancelling(calls: Call[], reason: string): void {
  for (const { attempt, ending } of calls) {
    if (!ending) for (const family of familiesOf(attempt)) condemn(family, reason);
  }
}

function onThrow(attempt: Attempt, thrown: unknown): void {
  if (rejectionOf(attempt, thrown) !== 'cancelled') return;
  cancelCall(attempt.call, (thrown as AbortError).reason);
}

function onClose(attempt: Attempt): void {
  const families = familiesOf(attempt);
  const reason = isAbortError(attempt.abortError) ? attempt.abortError.reason : PARENT_ENDED;
  for (const family of families) condemn(family, reason);
  for (const family of families) closeFamily(family, reason);
}

function createSupervisor(): Supervisor {
  const reviewSoon = createReviewer();
  return {
    onRequest,
    onOverlap(caller, newest, effect) {
      if (effect !== 'leave') refuseIfAncestor(caller, newest, effect);
      if (effect === 'join' && waitersOfCaller(caller).length) reviewSoon(newest);
    },
    onWait: reviewSoon,
    onCancelling,
    onThrow,
    onClose,
    onLeave(call) {
      for (const ticket of call.tickets) {
        const lender = repay(ticket);
        if (lender) reviewSoon(lender.owner);
      }
    },
    isReported: ({ attempt }, thrown) => rejectionOf(attempt, thrown) === 'failed',
  };
}

/** From now on, this store's calls may be made of calls. */
export function supervise(runtime: Runtime): Supervisor {
  return (runtime.supervisor ??= createSupervisor());
}
