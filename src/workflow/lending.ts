// A call that waits for another lends it its place, to one borrower at a time.
//
// Say `checkout` and its child `pay` both have the scope "cart". `checkout` holds the scope and
// awaits `pay`, so `pay` would wait in line for ever. Instead:
//
//   1. `pay` asks its ancestors for the scope       askAncestors
//   2. `checkout` lends it, and `pay` runs          lendToNext
//   3. `pay` ends, and `checkout` has it again      repay
//
// Other calls in line for "cart" go on waiting until `checkout` has ended.
import { hasPassed, pass, type Ticket } from '../middleware/gate.js';
import type { Call } from '../middleware/runtime.js';
import { isAncestor, nearest, waitersOf } from './waits.js';

/** A node that has left its list points at itself. */
export const isInLine = ({ node }: Ticket<Call>): boolean => node?.next !== node;

/** Moves a place from the lender to the borrower, so the gate has as many holders as before. */
export function lend(lender: Ticket<Call>, borrower: Ticket<Call>): void {
  lender.gate.holders.delete(lender);
  borrower.lender = lender;
  pass(borrower);
}

/** Asks the nearest ancestors that have a ticket at this gate for a loan, and returns their tickets. */
export function askAncestors(
  ticket: Ticket<Call>,
  parents: Call[] = waitersOf(ticket.owner),
): Ticket<Call>[] {
  const ticketOf = (call: Call): Ticket<Call> | undefined =>
    call.tickets.find(({ gate }) => gate === ticket.gate);
  const ancestors = nearest(parents, (call) => !!ticketOf(call));
  const lenders = ancestors.map(ticketOf) as Ticket<Call>[];
  for (const lender of lenders) (lender.applicants ??= new Set()).add(ticket);
  return lenders;
}

/** Lends the place, unless it is lent already, to the first applicant that still needs it. */
export function lendToNext(lender: Ticket<Call>): boolean {
  const { applicants, owner } = lender;
  if (!applicants || !hasPassed(lender) || owner.ending) return false;
  for (const applicant of applicants) {
    applicants.delete(applicant);
    if (!isInLine(applicant) || applicant.owner.ending) continue;
    // A workflow that has withdrawn from a shared call is no longer its ancestor.
    if (!isAncestor(owner, applicant.owner)) continue;
    lend(lender, applicant);
    return true;
  }
  return false;
}

/**
 * Whether `ticket` may take the place of `held`, whose call has not begun. It may not if that place
 * was borrowed from a running call that is no ancestor of its own.
 */
export function mayOvertake(ticket: Ticket<Call>, held: Ticket<Call>): boolean {
  if (held.gate !== ticket.gate || held.owner.attempt) return false;
  let { lender } = held;
  const isRunning = ({ hasLeft, owner }: Ticket<Call>): boolean => !hasLeft && !!owner.attempt;
  while (lender && !isRunning(lender)) lender = lender.lender;
  return !lender || isAncestor(lender.owner, ticket.owner);
}

/** When a borrower has ended: gives its place back to the nearest lender still in flight, if any. */
export function repay(ticket: Ticket<Call>): Ticket<Call> | undefined {
  let { lender } = ticket;
  ticket.hasLeft = true;
  if (!lender || !hasPassed(ticket)) return undefined;
  while (lender?.hasLeft) lender = lender.lender;
  if (!lender) return undefined;
  ticket.gate.holders.delete(ticket);
  ticket.gate.holders.add(lender);
  return lender;
}
