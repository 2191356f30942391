import { isTransient } from '../errors/isTransient.js';

/** Tells a mistake in the code, or a failed assertion, from a failure that a scenario intends. */
export function isBug(thrown: unknown): boolean {
  const { name, message, matcherResult } = Object(thrown) as Record<string, unknown>;
  if (matcherResult || String(message).startsWith('redux-spud:')) return true;
  return /^(Type|Reference|Assertion)Error$/.test(String(name)) && !isTransient(thrown);
}
