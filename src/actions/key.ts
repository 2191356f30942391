import { mistake } from '../checks/mistake.js';
import { synchronous } from '../checks/synchronous.js';

/** Tells apart the calls of one async action. `7` and `'7'` are one key. */
export type Key = string | number;

type KeyOption = 'key' | 'scope';

export function toKeyString(key: unknown, type: string, option: KeyOption = 'key'): string {
  if (typeof key === 'string' || Number.isFinite(key)) return String(key);
  throw mistake(
    `the ${option} of ${type}`,
    'a string or a finite number',
    key,
    `Use an id as the ${option}`,
  );
}

/** The key or the scope of a call, if its action has that option. */
export function keyOfParams(
  params: unknown,
  type: string,
  options: Partial<Record<KeyOption, string | ((params: unknown) => Key)>>,
  option: KeyOption = 'key',
): string | undefined {
  const given = options[option];
  if (typeof given !== 'function') return given;
  return toKeyString(synchronous(given(params), option), type, option);
}
