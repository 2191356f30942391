// The order of sending. Writes wait at a gate of the engine that admits one at a time, as in a scope.
// Gates go by the order of dispatch, so this file deals with the two kinds that must go earlier:
// a restored write, and a write that another write is waiting for.
import { getOrAdd } from '../getOrAdd.js';
import {
  admit,
  append,
  createGate,
  hasPassed,
  pass,
  remove,
  type Gate,
  type Ticket,
} from '../middleware/gate.js';
import type { Call, SentLink } from '../middleware/runtime.js';
import { takeTicket } from '../middleware/scheduling.js';

/** Puts a ticket into its line, behind the calls that are not newer than its own. */
function joinByAge(ticket: Ticket<Call>): void {
  remove(ticket.node);
  let ahead = ticket.gate.line.previous;
  while (ahead.item && ahead.item.owner.order > ticket.owner.order) ahead = ahead.previous;
  ticket.node = append(ahead.next, ticket);
}

/** Sends a holder back into the line if it has not begun, and an older call is waiting there. */
export function giveWay({ gate }: Ticket<Call>): void {
  for (const held of gate.holders) {
    const { attempt, ending, stage, order } = held.owner;
    // Whoever lent or shared a place with it is waiting for it.
    const isNeeded = held.lender ?? held.limit > 1;
    const isOvertaken = (gate.line.next.item?.owner.order ?? order) < order;
    if (!isOvertaken || isNeeded || attempt || ending || stage === 'limited') continue;
    gate.holders.delete(held);
    joinByAge(held);
  }
  admit(gate);
}

/** Moves a call ahead of the newer ones in each of its lines. */
export function moveUp({ tickets }: Call): void {
  const waiting = tickets.filter((ticket) => !hasPassed(ticket));
  waiting.forEach(joinByAge);
  waiting.forEach(giveWay);
}

/**
 * Lets a write go inside the turn of the write whose side effect dispatched it, since that one may
 * await it. Between workflows there is nothing to do, because they lend their places.
 */
export function goInsideParent(call: Call, { origin, parent }: SentLink): void {
  const ancestors: Call[] = [];
  let isLent = !!parent;
  let needsHelp = false;
  for (let above = origin; above && !above.isOver;) {
    const [caller] = above.call.callers;
    ancestors.push(above.call);
    needsHelp ||= !!above.call.delivery && !isLent;
    isLent &&= !!caller?.waiters;
    above = caller?.origin;
  }
  const write = ancestors.find(({ delivery }) => delivery);
  if (!write || !needsHelp || call.tickets.every(hasPassed)) return;

  const shared = call.tickets.filter(({ gate }) =>
    ancestors.some(({ tickets }) => tickets.some((ticket) => ticket.gate === gate)),
  );
  call.order = write.order;
  takeTicket(call, getOrAdd(innerGates, write, createGate<Call>), 1);
  for (const ticket of shared) {
    ticket.limit = Infinity;
    pass(ticket);
  }
  moveUp(call);
}

/** The writes that one write dispatches go one at a time too. */
const innerGates = /* @__PURE__ */ new WeakMap<Call, Gate<Call>>();
