import { append, createList, remove } from './list.js';

/**
 * Calls `pass` once fewer than `limit` are inside, first come, first served. Before that, it adds
 * to `cleanups` the function that leaves the line or frees the place.
 */
export type Gate = (limit: number, pass: () => void, cleanups: (() => void)[]) => void;

/** Serves `limit` for a type, and `queue`, as a limit of one, for a key. */
export function createGate(): Gate {
  /** Each waiter passes if there is a place, and says whether it did. */
  const line = createList<() => boolean>();
  let inside = 0;
  let depth = 0;

  function admit(): void {
    depth++;
    while (line.next.item?.());
    depth--;
  }

  return (limit, pass, cleanups) => {
    let hasPassed = false;
    const node = append(line, () => {
      if (inside >= limit) return false;
      remove(node);
      inside++;
      hasPassed = true;
      pass();
      return true;
    });
    cleanups.push(() => {
      remove(node);
      if (hasPassed) inside--;
      // An enclosing `admit` goes on by itself; recursing could overflow the stack.
      if (!depth) admit();
    });
    admit();
  };
}
