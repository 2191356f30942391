/** Gives `true` for a good value, and otherwise what was expected, in words. */
export type Rule = (value: unknown, subject?: string) => true | string;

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

/** `Infinity` passes too. */
export function countFrom(least: number): Rule {
  return (value) =>
    (typeof value === 'number' && value >= least && Math.floor(value) === value) ||
    `a whole number from ${least}`;
}
