// Where a keyed action keeps the state of each key.
import { IDLE, type StoredState } from './asyncState.js';

export interface KeyEntry {
  key: string;
  state: StoredState;
}

/**
 * The states of a type's keys: a list, which splits into 16 buckets when it grows long, so that an
 * update copies little. This is stored data: neither the layout nor the hash may change without a
 * migration.
 */
export type KeyBucket = KeyEntry[] | KeyBucket[];

const LIST_SIZE = 32;

/** How often a bucket can split. Each level uses four of the hash's twelve bits. */
const LEVELS = 3;

export const NO_KEYS: never[] = [];

const isSplit = (bucket: KeyBucket): bucket is KeyBucket[] => Array.isArray(bucket[0]);

function bucketIndex(key: string, level: number): number {
  let hash = 0;
  for (let at = 0; at < key.length; at++) hash = (hash * 131 + key.charCodeAt(at)) % 4093;
  return (hash >> (4 * level)) & 15;
}

export const listKeys = (bucket: KeyBucket): KeyEntry[] =>
  (bucket as unknown[]).flat(LEVELS) as KeyEntry[];

/** A bucket is split only while it is long, so one with a split child needs no counting. */
const isLong = (children: KeyBucket[]): boolean =>
  children.some(isSplit) || children.reduce((count, child) => count + child.length, 0) > LIST_SIZE;

function splitIfLong(entries: KeyEntry[], level: number): KeyBucket {
  if (entries.length <= LIST_SIZE || level === LEVELS) return entries;
  return Array.from({ length: 16 }, (_, index) =>
    splitIfLong(
      entries.filter(({ key }) => bucketIndex(key, level) === index),
      level + 1,
    ),
  );
}

export function readKey(bucket: KeyBucket, key: string, level = 0): StoredState {
  if (isSplit(bucket)) return readKey(bucket[bucketIndex(key, level)] as KeyBucket, key, level + 1);
  return bucket.find((entry) => entry.key === key)?.state ?? IDLE;
}

/** Sets a key's state. A key that is idle and has no data needs no entry, and loses it. */
export function writeKey(bucket: KeyBucket, key: string, state: StoredState, level = 0): KeyBucket {
  if (isSplit(bucket)) {
    const children = [...bucket];
    const index = bucketIndex(key, level);
    children[index] = writeKey(children[index] as KeyBucket, key, state, level + 1);
    return isLong(children) ? children : listKeys(children);
  }
  const entries = [...bucket];
  const found = entries.findIndex((entry) => entry.key === key);
  const at = found < 0 ? entries.length : found;
  if (state.status === 'idle' && state.data === undefined) entries.splice(at, 1);
  else entries[at] = { key, state };
  return splitIfLong(entries, level);
}
