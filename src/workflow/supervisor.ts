// Connects workflows to the middleware, which calls the supervisor at each step of a call's life.
import type { Effect } from '../actions/concurrency.js';
import { isAbortError, type AbortError } from '../errors/interruptions.js';
import { cancelFromWithin, settle } from '../middleware/ending.js';
import { hasPassed } from '../middleware/gate.js';
import type {
  Attempt,
  Call,
  Caller,
  Runtime,
  SentLink,
  Supervisor,
} from '../middleware/runtime.js';
import { advance } from '../middleware/scheduling.js';
import { breakDeadlock, findDeadlock } from './deadlocks.js';
import {
  adopt,
  closeFamily,
  familiesOf,
  isOver,
  markCancelled,
  PARENT_ENDED,
  rejectionOf,
} from './family.js';
import { detachWrites, withdrawLeftWrites } from './leftWrites.js';
import { askAncestors, isInLine, lendToNext, repay } from './lending.js';
import { cancelWithSharedSignal, watchSignal } from './sharedSignals.js';
import { addWait, isAncestor, isAwaited, waitersOfCaller } from './waits.js';

function onRequest(caller: Caller, link: SentLink): void {
  const { origin } = caller;
  const family = link.parent;
  // Another middleware may have held the request back until its workflow was over.
  if (family && isOver(family)) caller.task.cancel(family.reason);
  else if (family) adopt(family, caller);
  // Calls wait for a recovery, so its own requests count as awaited even if it is no workflow.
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
    if (!ending) for (const family of familiesOf(attempt)) markCancelled(family, reason);
  }
}

/** A workflow that lets a child's cancellation through is cancelled too, and does not fail. */
function onThrow(attempt: Attempt, thrown: unknown): void {
  if (rejectionOf(attempt, thrown) !== 'cancelled') return;
  cancelFromWithin(attempt.call, (thrown as AbortError).reason);
}

function onClose(attempt: Attempt): void {
  const families = familiesOf(attempt);
  const reason = isAbortError(attempt.abortError) ? attempt.abortError.reason : PARENT_ENDED;
  for (const family of families) markCancelled(family, reason);
  cancelWithSharedSignal(attempt.call);
  for (const family of families) closeFamily(family, reason);
}

function createSupervisor(): Supervisor {
  const reviewSoon = createReviewer();
  return {
    onRequest,
    onOverlap(caller, newest, effect) {
      if (effect !== 'leave') refuseIfAncestor(caller, newest, effect);
      if (effect !== 'join') return;
      if (waitersOfCaller(caller).length) reviewSoon(newest, caller);
      watchSignal(caller, newest);
    },
    onWait: reviewSoon,
    onCancelling,
    onUnneeded: ({ attempt }) => familiesOf(attempt).forEach(detachWrites),
    onThrow,
    onClose,
    onRetry: withdrawLeftWrites,
    onLeave(call) {
      cancelWithSharedSignal(call);
      for (const ticket of call.tickets) {
        const lender = repay(ticket);
        if (lender) reviewSoon(lender.owner);
      }
    },
    isReported: ({ attempt }, thrown) => rejectionOf(attempt, thrown) === 'failed',
  };
}

/** Gives the store its supervisor, if it has none yet. */
export function supervise(runtime: Runtime): Supervisor {
  return (runtime.supervisor ??= createSupervisor());
}

/**
 * Borrows and lends what the call can. Returns whether it could now be part of a deadlock.
 * With `newcomers`, it asks only the ancestors of those callers for a place.
 */
function settleLoans(call: Call, newcomers: Caller[] | undefined): boolean {
  if (call.ending) return false;
  const hadBegun = !!call.attempt;
  const parents = newcomers?.flatMap(waitersOfCaller);
  for (const ticket of call.tickets.filter(isInLine)) {
    askAncestors(ticket, parents).forEach(lendToNext);
  }
  const hasLent = call.tickets.map(lendToNext).includes(true);
  // It is reviewed again when its place comes back.
  if (hasLent) return false;
  // A call that was overtaken before it began may have its place back now.
  if (call.tickets.every(hasPassed)) advance(call);
  if (call.attempt && !hadBegun) return false;
  return isAwaited(call) || call.tickets.some(hasPassed);
}

/**
 * Makes `reviewSoon(call)`, which lends a waiting call a place or breaks its deadlock. The review
 * runs in a promise callback, so that a parent has reached its `await` before its child begins.
 */
function createReviewer(): (call: Call, newcomer?: Caller) => void {
  // Each call to review, with the callers that have just joined it, if that is all that has changed.
  // Asking every caller's ancestors again at each join would be quadratic.
  const due = new Map<Call, Caller[] | undefined>();
  let isScheduled = false;

  function review(): void {
    const suspects = new Set<Call>();
    for (;;) {
      for (const [call, newcomers] of due) {
        due.delete(call);
        if (settleLoans(call, newcomers)) suspects.add(call);
      }
      const ring = findDeadlock([...suspects]);
      if (!ring) break;
      breakDeadlock(ring);
    }
    isScheduled = false;
  }

  return (call, newcomer) => {
    if (!newcomer) due.set(call, undefined);
    else if (due.has(call)) due.get(call)?.push(newcomer);
    else due.set(call, [newcomer]);
    if (!isScheduled) void Promise.resolve().then(review);
    isScheduled = true;
  };
}
