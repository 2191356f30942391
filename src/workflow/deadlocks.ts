// Finds calls that wait for one another in a ring, which lending alone cannot end.
//
// Workflow A holds the scope that B's child needs, and B holds the one that A's child needs:
//
//   A ──awaits──▶ A's child ──needs the scope of──▶ B ──awaits──▶ B's child ──needs the scope of──▶ A
//
// If B had not begun yet, A's child could simply go ahead of it. Here both have, so one child fails
// with an error that names the two calls, and the rest go on.
import { failCall } from '../middleware/ending.js';
import { hasPassed } from '../middleware/gate.js';
import type { Call } from '../middleware/runtime.js';
import { askAncestors, isInLine, lend, mayOvertake } from './lending.js';
import { awaitedBy, isAwaited } from './waits.js';

/**
 * What a call waits for. Each inner list is one need, which is met when any call in it ends: a child
 * that it awaits, or any one of the holders of a gate.
 */
type Needs = Call[][];

function needsOf(call: Call): Needs {
  if (call.ending) return [];
  if (call.attempt) return awaitedBy(call).map((child) => [child]);
  return call.tickets
    .filter((ticket) => !hasPassed(ticket))
    .map(({ gate }) => [...gate.holders].map(({ owner }) => owner));
}

/** Follows the needs of `first`, and keeps the calls whose needs can never be met. */
function findStuck(first: Call[]): Map<Call, Needs> {
  const stuck = new Map<Call, Needs>();
  const reached = new Set(first);
  for (const call of reached) {
    const needs = needsOf(call);
    if (needs.length) stuck.set(call, needs);
    for (const need of needs) for (const other of need) reached.add(other);
  }
  // A call that can end may free others, so repeat until no more drop out.
  for (let size = Infinity; stuck.size < size;) {
    size = stuck.size;
    for (const [call, needs] of [...stuck].reverse()) {
      const unmet = needs.filter((need) => need.length && need.every((other) => stuck.has(other)));
      if (unmet.length) stuck.set(call, unmet);
      else stuck.delete(call);
    }
  }
  return stuck;
}

/** A ring of calls in which each waits for the next, if these calls lead to one. */
export function findDeadlock(first: Call[]): Call[] | undefined {
  const stuck = findStuck(first);
  const path = new Set<Call>();
  let [call] = stuck.keys();
  while (call && !path.has(call)) {
    path.add(call);
    call = stuck.get(call)?.[0]?.[0];
  }
  return call && [...path].slice([...path].indexOf(call));
}

/** Borrows a place from an ancestor, or takes that of the next in the ring if it has not begun. */
function tryToPlace(call: Call, next: Call): boolean {
  for (const ticket of call.tickets.filter(isInLine)) {
    const overtaken = next.tickets.filter((held) => mayOvertake(ticket, held));
    const lender = [...askAncestors(ticket), ...overtaken].find(hasPassed);
    if (!lender) continue;
    lend(lender, ticket);
    return true;
  }
  return false;
}

/** Gets one call of the ring a place, trying children first. If none can have one, a child fails. */
export function breakDeadlock(ring: Call[]): void {
  const waits = ring
    .map((call, at) => ({ call, next: ring[(at + 1) % ring.length] as Call }))
    .filter(({ call }) => !call.attempt)
    .sort((one, other) => Number(isAwaited(other.call)) - Number(isAwaited(one.call)));
  if (waits.some(({ call, next }) => tryToPlace(call, next))) return;

  const { call, next } = waits[0] ?? { call: ring[0] as Call, next: ring[0] as Call };
  const message = `redux-spud: ${call.definition.type} would wait for ever for ${next.definition.type}, which waits for it in turn. Have workflows take their scopes, queues and limits in one order.`;
  failCall(call, new Error(message));
}
