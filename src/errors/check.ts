import { mistake } from './mistake.js';

/** Gives `true` for a good value, and otherwise what was expected, in words. */
export type Rule = (value: unknown) => true | string;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  !!value && typeof value === 'object' && !Array.isArray(value);

export const A_FUNCTION: Rule = (value) => typeof value === 'function' || 'a function';
export const A_BOOLEAN: Rule = (value) => typeof value === 'boolean' || 'a boolean';
export const AN_OBJECT: Rule = (value) => isRecord(value) || 'an object';
export const A_NAME: Rule = (value) =>
  (typeof value === 'string' && !!value) || 'a non-empty string';

/** Timers fire at once when given more than 2^31-1 ms. */
export const A_TIME: Rule = (value) =>
  (typeof value === 'number' && value >= 0 && value <= 2147483647) || 'from 0 to 2147483647 ms';

export const A_SIGNAL: Rule = (value) =>
  (isRecord(value) && !!value.addEventListener) || 'an AbortSignal';

export function oneOf(names: unknown[]): Rule {
  return (value) => names.includes(value) || `one of ${names.join(', ')}`;
}

export function check(
  value: unknown,
  rule: Rule,
  subject: string,
  fix = 'Correct it or leave it out',
): void {
  const expected = rule(value);
  if (expected !== true) throw mistake(subject, expected, value, fix);
}

/** Throws for an option that is unknown or breaks its rule. `undefined` counts as left out. */
export function checkOptions(options: unknown, rules: Record<string, Rule>, owner: string): void {
  check(options, AN_OBJECT, `the options of ${owner}`);
  const knownName = oneOf(Object.keys(rules));
  for (const [name, value] of Object.entries(options as object)) {
    check(name, knownName, `the options of ${owner}`);
    if (value !== undefined) check(value, rules[name] as Rule, `option "${name}" of ${owner}`);
  }
}

export function assertFunction(value: unknown, subject: string): void {
  check(value, A_FUNCTION, subject, 'Pass it without calling it');
}

export function assertType(type: unknown): void {
  check(type, A_NAME, 'the action type', 'Use a name like "users/fetch"');
}
