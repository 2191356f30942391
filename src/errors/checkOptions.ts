import { mistake } from './mistake.js';

/** What an option must be, in words, and the test for it. */
export type Rule = readonly [expected: string, accepts: (value: unknown) => boolean];

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  !!value && typeof value === 'object' && !Array.isArray(value);

export const A_FUNCTION: Rule = ['a function', (value) => typeof value === 'function'];
export const A_BOOLEAN: Rule = ['a boolean', (value) => typeof value === 'boolean'];
export const AN_OBJECT: Rule = ['an object', isRecord];
export const A_NAME: Rule = ['a non-empty string', (value) => typeof value === 'string' && !!value];

/** Timers fire at once when given more than 2^31-1 ms. */
export const A_TIME: Rule = [
  'from 0 to 2147483647 ms',
  (value) => typeof value === 'number' && value >= 0 && value <= 2147483647,
];

export const A_SIGNAL: Rule = [
  'an AbortSignal',
  (value) => isRecord(value) && 'addEventListener' in value,
];

/** Throws for an option that is unknown or breaks its rule. `undefined` counts as left out. */
export function checkOptions(options: unknown, rules: Record<string, Rule>, owner: string): void {
  const fix = 'Correct it or leave it out';
  if (!isRecord(options)) throw mistake(`the options of ${owner}`, 'an object', options, fix);
  const names = Object.keys(rules);
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) {
      throw mistake(`each option of ${owner}`, `one of ${names.join(', ')}`, name, fix);
    }
    const [expected, accepts] = rules[name] as Rule;
    if (value !== undefined && !accepts(value)) {
      throw mistake(`option "${name}" of ${owner}`, expected, value, fix);
    }
  }
}
