// Running the guesses again makes new objects. This swaps in the old ones wherever they are equal.
import { guarded } from '../checks/untrusted.js';

export type Fields = Record<string, unknown>;

/** True of an object literal from any realm, and of an object with no prototype. */
export function isPlainObject(value: unknown): value is Fields {
  return !!value && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);
}

/** Anything deeper is taken for a cycle. */
const MAX_DEPTH = 100;

/** A value equal to `next`, made of the parts of `previous` that have not changed. */
export function keepIdentities(previous: unknown, next: unknown): unknown {
  // Rebuilding part of a cycle would break it, so a value that has one is left as it is.
  return guarded(() => reuse(previous, next, 0)) ?? next;
}

function reuse(previous: unknown, next: unknown, depth: number): unknown {
  if (previous === next) return next;
  if (depth > MAX_DEPTH) throw new RangeError();

  if (Array.isArray(previous) && Array.isArray(next)) {
    const items = reuseItems(previous, next, depth + 1);
    if (isSameList(items, previous)) return previous;
    return isSameList(items, next) ? next : frozenLike(next, items);
  }
  if (isPlainObject(previous) && isPlainObject(next)) {
    const keys = Object.keys(next);
    const values = keys.map((key) => reuse(previous[key], next[key], depth + 1));
    // The order of the keys counts, since `Object.values` shows it.
    if (isSameList(keys, Object.keys(previous)) && isSameList(values, Object.values(previous))) {
      return previous;
    }
    if (isSameList(values, Object.values(next))) return next;
    return frozenLike(next, Object.fromEntries(keys.map((key, index) => [key, values[index]])));
  }
  return next;
}

/** Rows move, so a new row is compared with the old one that reads the same, wherever that was. */
function reuseItems(previous: unknown[], next: unknown[], depth: number): unknown[] {
  const textOf = (item: unknown): unknown => guarded(() => JSON.stringify(item));
  const oldItems = new Set(previous);
  const newItems = new Set(next);
  const replaced = new Map(
    previous.filter((item) => !newItems.has(item)).map((item) => [textOf(item), item]),
  );
  return next.map((item, index) =>
    oldItems.has(item) ? item : reuse(replaced.get(textOf(item)) ?? previous[index], item, depth),
  );
}

function isSameList(first: unknown[], second: unknown[]): boolean {
  return first.length === second.length && first.every((item, i) => Object.is(item, second[i]));
}

/** Redux Toolkit's development checks skip what is frozen. */
function frozenLike(original: object, copy: object): object {
  return Object.isFrozen(original) ? Object.freeze(copy) : copy;
}
