import { failCall } from '../middleware/endCall.js';
import type { Call } from '../middleware/records.js';
import { hasPassed } from '../scheduling/gate.js';
import { apply, isInLine, lend, mayOvertake } from './loans.js';
import { waitersOf } from './waits.js';

/** Lets a call borrow from an ancestor that it has gained by a join, or overtake the next. */
function getPlace(call: Call, next: Call): boolean {
  for (const ticket of call.tickets.filter(isInLine)) {
    const overtaken = next.tickets.filter((held) => mayOvertake(ticket, held));
    const lender = [...apply(ticket), ...overtaken].find(hasPassed);
    if (!lender) continue;
    lend(lender, ticket);
    return true;
  }
  return false;
}

/** Finds a place for one call of the ring, a child if it can. Failing that, the child fails. */
export function breakDeadlock(ring: Call[]): void {
  const isAwaited = (call: Call): number => Math.sign(waitersOf(call).length);
  const waits = ring
    .map((call, at) => ({ call, next: ring[(at + 1) % ring.length] as Call }))
    .filter(({ call }) => !call.attempt)
    .sort((one, other) => isAwaited(other.call) - isAwaited(one.call));
  if (waits.some(({ call, next }) => getPlace(call, next))) return;

  const { call, next } = waits[0] ?? { call: ring[0] as Call, next: ring[0] as Call };
  const message = `redux-spud: ${call.definition.type} would wait for ever for ${next.definition.type}, which waits for it in turn. Have workflows take their scopes, queues and limits in one order.`;
  failCall(call, new Error(message));
}
