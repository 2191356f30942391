import type { Call } from '../middleware/records.js';
import { hasPassed, pass, type Ticket } from '../scheduling/gate.js';
import { isAncestor, nearest, waitersOf } from './waits.js';

// A call that waits for another lends it its place at a gate, to one borrower at a time.

interface LoanTicket extends Ticket<Call> {
  /** Whose place it holds. */
  lender?: LoanTicket | undefined;
  /** Those that asked for its place, in order. */
  applicants?: Set<LoanTicket>;
  hasLeft?: boolean;
}

export const isInLine = ({ node }: Ticket<Call>): boolean => node?.next !== node;

/** The gate has as many holders afterwards as before. */
export function lend(lender: LoanTicket, borrower: LoanTicket): void {
  lender.gate.holders.delete(lender);
  borrower.lender = lender;
  pass(borrower);
}

/** Asks each nearest ancestor that has a place at the gate, and gives those. */
export function apply(ticket: LoanTicket): LoanTicket[] {
  const ticketOf = (call: Call): LoanTicket | undefined =>
    call.tickets.find(({ gate }) => gate === ticket.gate);
  const ancestors = nearest(waitersOf(ticket.owner), (call) => !!ticketOf(call));
  const lenders = ancestors.map(ticketOf) as LoanTicket[];
  for (const lender of lenders) (lender.applicants ??= new Set()).add(ticket);
  return lenders;
}

/** Lends the place, unless it is lent already, to the first applicant that still needs it. */
export function lendToNext(lender: LoanTicket): boolean {
  const { applicants, owner } = lender;
  if (!applicants || !hasPassed(lender) || owner.ending) return false;
  for (const applicant of applicants) {
    applicants.delete(applicant);
    if (!isInLine(applicant) || applicant.owner.ending) continue;
    // A joined call outlives the workflow that has withdrawn from it.
    if (!isAncestor(owner, applicant.owner)) continue;
    lend(lender, applicant);
    return true;
  }
  return false;
}

/** A call that has not begun can give way, unless it holds the place of a stranger who has. */
export function mayOvertake(ticket: LoanTicket, held: LoanTicket): boolean {
  if (held.gate !== ticket.gate || held.owner.attempt) return false;
  let { lender } = held;
  while (lender && (lender.hasLeft ?? !lender.owner.attempt)) lender = lender.lender;
  return !lender || isAncestor(lender.owner, ticket.owner);
}

/** For the ticket of a call that has ended. Gives the ticket that has its place back, if any. */
export function repay(ticket: LoanTicket): Ticket<Call> | undefined {
  let { lender } = ticket;
  ticket.hasLeft = true;
  if (!lender || !hasPassed(ticket)) return undefined;
  while (lender?.hasLeft) lender = lender.lender;
  if (!lender) return undefined;
  ticket.gate.holders.delete(ticket);
  ticket.gate.holders.add(lender);
  return lender;
}
