// Tells a mistake from a failure that a test intends.
import { isTransient } from '../errors/isTransient.js';

type Fields = Record<string, unknown>;

/** Jest and Bun throw a plain `Error` from some matchers. Its text may begin with a colour code. */
const MATCHER_TEXT = /^(.\[\d+m)*expect\(/;

/** Knows `node:assert`, Jest, Vitest, Bun, Chai and Sinon. */
export function isFailedAssertion(thrown: unknown): boolean {
  const { name, message, matcherResult, constructor } = Object(thrown) as Fields;
  const names = [name, (Object(constructor) as Fields).name];
  return (
    !!matcherResult ||
    names.some((each) => /^(Assert(ion)?|Jest(Assertion|Extend))Error$/.test(String(each))) ||
    MATCHER_TEXT.test(String(message))
  );
}

export function isBug(thrown: unknown): boolean {
  const { name, message } = Object(thrown) as Fields;
  if (isFailedAssertion(thrown) || String(message).startsWith('redux-spud:')) return true;
  return (name === 'TypeError' || name === 'ReferenceError') && !isTransient(thrown);
}
