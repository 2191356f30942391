import { mistake } from './mistake.js';
import { A_FUNCTION, A_NAME, AN_OBJECT, oneOf, type Rule } from './rules.js';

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
