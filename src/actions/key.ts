import { mistake } from '../checks/mistake.js';

/** Tells apart the calls of one async action. `7` and `'7'` are one key. */
export type Key = string | number;

export function toKeyString(key: unknown, type: string): string {
  if (typeof key === 'string' || Number.isFinite(key)) return String(key);
  throw mistake(`the key of ${type}`, 'a string or a finite number', key, 'Use an id as the key');
}
