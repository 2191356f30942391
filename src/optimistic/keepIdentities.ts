// Running the guesses again makes new objects. This swaps in the old ones wherever they are equal.
import { isOwn } from '../actions/ownState.js';
import { guarded } from '../checks/untrusted.js';

export type Fields = Record<string, unknown>;

/** Anything deeper is taken for a cycle. */
const MAX_DEPTH = 100;

/** A value equal to `next`, made of the parts of `previous` that have not changed. */
export function keepIdentities(previous: unknown, next: unknown): unknown {
  // Rebuilding part of a cycle would break it, so a value that has one is left as it is.
  return guarded(() => reuse(previous, next, 0)) ?? next;
}

function reuse(previous: unknown, next: unknown, depth: number): unknown {
  // The library's own state stays the very object that its reducer made, as `withOwnState` expects.
  if (previous === next || !previous || !next || isOwn(next)) return next;
  const prototype: unknown = Object.getPrototypeOf(next);
  if (prototype !== Object.getPrototypeOf(previous)) return next;
  if (depth > MAX_DEPTH) throw new TypeError();

  if (Array.isArray(next)) return reuseItems(previous as unknown[], next, depth + 1);
  if (prototype === Object.prototype)
    return reuseFields(previous as Fields, next as Fields, depth + 1);
  if (prototype === Map.prototype || prototype === Set.prototype) {
    const entries = [...(previous as Iterable<unknown>)];
    return reuse(entries, [...(next as Iterable<unknown>)], depth) === entries ? previous : next;
  }
  // An instance of any other class may differ in fields that we cannot see.
  return prototype === Date.prototype && +previous === +next ? previous : next;
}

/** Rows move, so a new row is compared with the old one that reads the same, wherever that was. */
function reuseItems(previous: unknown[], next: unknown[], depth: number): unknown[] {
  const textOf = (item: unknown): unknown => guarded(() => JSON.stringify(item));
  // Items that stand where they stood are most of a long list, and need no looking up.
  const oldItems = new Set(previous.filter((item, index) => item !== next[index]));
  const newItems = new Set(next.filter((item, index) => item !== previous[index]));
  const gone = [...oldItems].filter((item) => !newItems.has(item));
  const goneByText = new Map(gone.map((item) => [textOf(item), item]));

  const items = next.map((item, index) => {
    if (item === previous[index] || oldItems.has(item)) return item;
    // Where rows have come or gone, the old one at this index may be another row.
    const inPlace = previous.length === next.length ? previous[index] : undefined;
    const text = textOf(item);
    return reuse(
      text === textOf(inPlace) ? inPlace : (goneByText.get(text) ?? inPlace),
      item,
      depth,
    );
  });
  if (isSameList(items, previous)) return previous;
  return isSameList(items, next) ? next : frozenLike(next, items);
}

function reuseFields(previous: Fields, next: Fields, depth: number): Fields {
  const fields = { ...next };
  for (const key of Object.keys(next)) fields[key] = reuse(previous[key], next[key], depth);
  if (hasSameFields(fields, previous)) return previous;
  return hasSameFields(fields, next) ? next : frozenLike(next, fields);
}

/** The order of the keys counts, since a list that is made of them shows it. */
export const hasSameKeys = (first: Fields, second: Fields): boolean =>
  isSameList(Reflect.ownKeys(first), Reflect.ownKeys(second));

function hasSameFields(first: Fields, second: Fields): boolean {
  const keys = Reflect.ownKeys(first) as string[];
  return hasSameKeys(first, second) && keys.every((key) => Object.is(first[key], second[key]));
}

/** Unlike `every`, `findIndex` looks at the holes of a sparse array. */
function isSameList(first: unknown[], second: unknown[]): boolean {
  return (
    first.length === second.length &&
    first.findIndex((item, index) => !Object.is(item, second[index])) < 0
  );
}

/** Redux Toolkit's development checks skip what is frozen. */
function frozenLike<Copy>(original: object, copy: Copy): Copy {
  return Object.isFrozen(original) ? Object.freeze(copy) : copy;
}
