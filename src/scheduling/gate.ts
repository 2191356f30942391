import { append, createList, remove, type List } from './list.js';

/** Lets a limited number in at a time: first come, first served. */
export interface Gate<Owner> {
  holders: Set<Ticket<Owner>>;
  line: List<Ticket<Owner>>;
  /** How many `admit` loops are on the stack. */
  admitting: number;
}

/** A claim to a place: first in the gate's line, then among its holders. */
export interface Ticket<Owner> {
  gate: Gate<Owner>;
  owner: Owner;
  /** It passes when there are fewer holders than this. */
  limit: number;
  onPass: (owner: Owner) => void;
  node?: List<Ticket<Owner>>;
}

export function createGate<Owner>(): Gate<Owner> {
  return { holders: new Set(), line: createList(), admitting: 0 };
}

export const hasPassed = <Owner>(ticket: Ticket<Owner>): boolean => ticket.gate.holders.has(ticket);

export const isUnused = <Owner>(gate: Gate<Owner> | undefined): boolean =>
  !gate?.holders.size && !gate?.line.next.item;

/** Joins the line. Nobody passes until `admit`, so an owner can first join several. */
export function joinLine<Owner>(ticket: Ticket<Owner>): Ticket<Owner> {
  ticket.node = append(ticket.gate.line, ticket);
  return ticket;
}

export function pass<Owner>(ticket: Ticket<Owner>): void {
  remove(ticket.node);
  ticket.gate.holders.add(ticket);
  ticket.onPass(ticket.owner);
}

export function admit<Owner>(gate: Gate<Owner>): void {
  const { holders, line } = gate;
  gate.admitting++;
  while (line.next.item && holders.size < line.next.item.limit) pass(line.next.item);
  gate.admitting--;
}

/** Leaves the line, or frees the place. */
export function leave<Owner>(ticket: Ticket<Owner>): void {
  const { gate } = ticket;
  remove(ticket.node);
  gate.holders.delete(ticket);
  // An enclosing `admit` goes on by itself; recursing could overflow the stack.
  if (!gate.admitting) admit(gate);
}
