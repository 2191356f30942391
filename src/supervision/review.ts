import { advance } from '../middleware/admission.js';
import type { Call } from '../middleware/records.js';
import { hasPassed } from '../scheduling/gate.js';
import { breakDeadlock } from './breakDeadlock.js';
import { findDeadlock } from './findDeadlock.js';
import { apply, isInLine, lendToNext } from './loans.js';
import { waitersOf } from './waits.js';

/** Borrows and lends what it can. Gives whether the call may have closed a ring. */
function settleLoans(call: Call): boolean {
  if (call.ending) return false;
  const hadBegun = !!call.attempt;
  for (const ticket of call.tickets.filter(isInLine)) apply(ticket).forEach(lendToNext);
  // A lender is looked at again when it has its place back.
  if (call.tickets.filter(lendToNext).length) return false;
  // It may have had a place back before it began.
  if (call.tickets.every(hasPassed)) advance(call);
  if (call.attempt && !hadBegun) return false;
  return waitersOf(call).length > 0 || call.tickets.some(hasPassed);
}

/**
 * Makes the function that has a call looked at: to lend it a place, or to break a deadlock. That
 * waits for a promise callback, so that a parent has stopped to await before its child begins.
 */
export function createReviewer(): (call: Call) => void {
  const due = new Set<Call>();
  let isScheduled = false;

  function review(): void {
    const suspects = new Set<Call>();
    for (;;) {
      for (const call of due) {
        due.delete(call);
        if (settleLoans(call)) suspects.add(call);
      }
      const ring = findDeadlock([...suspects]);
      if (!ring) break;
      breakDeadlock(ring);
    }
    isScheduled = false;
  }

  return (call) => {
    due.add(call);
    if (!isScheduled) void Promise.resolve().then(review);
    isScheduled = true;
  };
}
