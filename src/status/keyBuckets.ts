import type { StoredState } from './asyncState.js';

export type KeyEntry = [key: string, state: StoredState];

/**
 * The states of a type's keys, in two levels of 64 buckets, so that an update copies little.
 * This is stored data (format 1): neither the layout nor the hash may change without a migration.
 */
export type KeyBuckets = Record<number, Record<number, KeyEntry[]>>;

/** 32-bit FNV-1a over UTF-16 code units, folded to two indexes of six bits. */
function locate(key: string): [outer: number, inner: number] {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  hash ^= hash >>> 16;
  return [(hash >>> 6) & 63, hash & 63];
}

export function readKey(buckets: KeyBuckets | undefined, key: string): StoredState | undefined {
  const [outer, inner] = locate(key);
  return buckets?.[outer]?.[inner]?.find((entry) => entry[0] === key)?.[1];
}

function withChild<Child>(
  parent: Record<number, Child> | undefined,
  index: number,
  child: Child | undefined,
): Record<number, Child> {
  const copy = { ...parent };
  if (child) copy[index] = child;
  else delete copy[index];
  return copy;
}

/** Sets a key's state. `undefined` removes the key, and any bucket that this leaves empty. */
export function writeKey(
  buckets: KeyBuckets,
  key: string,
  state: StoredState | undefined,
): KeyBuckets {
  const [outer, inner] = locate(key);
  const entries = buckets[outer]?.[inner]?.filter((entry) => entry[0] !== key) ?? [];
  if (state) entries.push([key, state]);
  const bucket = withChild(buckets[outer], inner, entries.length ? entries : undefined);
  return withChild(buckets, outer, state || Object.keys(bucket).length ? bucket : undefined);
}

export function listKeys(buckets: KeyBuckets): KeyEntry[] {
  return Object.values(buckets)
    .flatMap(Object.values<KeyEntry[]>)
    .flat();
}
