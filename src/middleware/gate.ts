// What `queue`, `scope` and `limit` are made of. It knows nothing of calls, and sets no timer.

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
  /** For a borrowed place: the ticket that lent it. Only workflows lend. */
  lender?: Ticket<Owner> | undefined;
  /** The tickets that have asked to borrow this one's place, in order. */
  applicants?: Set<Ticket<Owner>>;
  /** Whether its owner has ended, so that a lent place no longer comes back to it. */
  hasLeft?: boolean;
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

/**
 * A ring of linked nodes around an empty head: a queue that any member can leave in O(1).
 * It is a linked list, because that is faster here than a `Set`.
 */
export interface List<Item> {
  item?: Item;
  previous: List<Item>;
  next: List<Item>;
}

export function createList<Item>(): List<Item> {
  const head = {} as List<Item>;
  return (head.previous = head.next = head);
}

/** Adds an item, and returns its node. */
export function append<Item>(list: List<Item>, item: Item): List<Item> {
  const node = { item, previous: list.previous, next: list };
  return (list.previous = list.previous.next = node);
}

/** Removing a node twice is harmless, and a removed node keeps no neighbour alive. */
export function remove<Item>(node: List<Item> | undefined): void {
  if (!node) return;
  node.previous.next = node.next;
  node.next.previous = node.previous;
  node.previous = node.next = node;
}
