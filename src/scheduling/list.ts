/**
 * A ring of linked nodes around an empty head: a queue that any member can leave in O(1).
 * A `Set` in its place made a call 0.5 µs slower.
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

export function itemsOf<Item>(list: List<Item>): Item[] {
  const items: Item[] = [];
  for (let node = list.next; node.item; node = node.next) items.push(node.item);
  return items;
}
