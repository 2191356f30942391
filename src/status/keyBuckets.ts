import { IDLE, type StoredState } from './asyncState.js';

export interface KeyEntry {
  key: string;
  state: StoredState;
}

/**
 * The states of a type's keys, in three levels of 16 buckets, so that an update copies little.
 * An empty bucket is `[]` at any level. This is stored data (format 1): neither the layout nor the
 * hash may change without a migration.
 */
export type KeyBuckets = KeyEntry[][][][];

export const NO_KEYS: never[] = [];

/** Twelve bits: four for each level, lowest first. */
function hashOf(key: string): number {
  let hash = 0;
  for (let at = 0; at < key.length; at++) hash = (hash * 131 + key.charCodeAt(at)) % 4093;
  return hash;
}

export function readKey(buckets: KeyBuckets, key: string): StoredState {
  const hash = hashOf(key);
  const entries = buckets[hash & 15]?.[(hash >> 4) & 15]?.[hash >> 8];
  return entries?.find((entry) => entry.key === key)?.state ?? IDLE;
}

/** Sets a key's state. A key that is idle and has no data needs no entry, and loses it. */
export function writeKey(buckets: KeyBuckets, key: string, state: StoredState): KeyBuckets {
  function write(bucket: unknown[], hash: number, levels: number): unknown[] {
    if (!levels) {
      const others = (bucket as KeyEntry[]).filter((entry) => entry.key !== key);
      const isBlank = state.status === 'idle' && state.data === undefined;
      return isBlank ? others : [...others, { key, state }];
    }
    const children = (bucket.length ? [...bucket] : Array(16).fill(NO_KEYS)) as unknown[][];
    children[hash & 15] = write(children[hash & 15] as unknown[], hash >> 4, levels - 1);
    return children.some((child) => child.length) ? children : NO_KEYS;
  }
  return write(buckets, hashOf(key), 3) as KeyBuckets;
}

export const listKeys = (buckets: KeyBuckets): KeyEntry[] => buckets.flat(3);
