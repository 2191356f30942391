import { A_FUNCTION, A_NAME, AN_OBJECT, oneOf, type Rule } from './rules.js';
import { ignore, isThenable } from './untrusted.js';

/** Such as `[object Promise]`, in any realm. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value);

function describe(value: unknown): string {
  if (typeof value === 'string') return `"${value}"`;
  return Object(value) === value ? tagOf(value) : String(value);
}

/** The error for a misuse of the library: what was expected, what came, and the fix. */
export function mistake(subject: string, expected: string, received: unknown, fix: string): Error {
  return new TypeError(
    `redux-spud: expected ${subject} to be ${expected}, but got ${describe(received)}. ${fix}.`,
  );
}

export function check(
  value: unknown,
  rule: Rule,
  subject: string,
  fix = 'Correct it or leave it out',
): void {
  const expected = rule(value, subject);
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

/** Passes on the answer of a callback that must not be async, and throws if it is a promise. */
export function synchronous<Answer>(answer: Answer, option: string): Answer {
  if (!isThenable(answer)) return answer;
  // Nobody will await it, so its rejection would be unhandled.
  answer.then(undefined, ignore);
  throw mistake(`"${option}"`, 'synchronous', answer, 'Return the answer itself');
}
