/** A ring of linked nodes around an empty head: a queue that any member can leave in O(1). */
export interface ListNode<Item> {
  item: Item | undefined;
  previous: ListNode<Item>;
  next: ListNode<Item>;
}

export type List<Item> = ListNode<Item>;

export function createList<Item>(): List<Item> {
  const head = { item: undefined } as List<Item>;
  head.previous = head.next = head;
  return head;
}

export function append<Item>(list: List<Item>, item: Item): ListNode<Item> {
  const node = { item, previous: list.previous, next: list };
  list.previous = list.previous.next = node;
  return node;
}

/** Removing a node twice is harmless, and a removed node keeps no neighbour alive. */
export function remove<Item>(node: ListNode<Item>): void {
  node.previous.next = node.next;
  node.next.previous = node.previous;
  node.previous = node.next = node;
}

export const first = <Item>(list: List<Item>): Item | undefined => list.next.item;

export const last = <Item>(list: List<Item>): Item | undefined => list.previous.item;

export function toArray<Item>(list: List<Item>): Item[] {
  const items: Item[] = [];
  for (let node = list.next; node.item; node = node.next) items.push(node.item);
  return items;
}
