import { guarded } from '../../checks/guarded.js';
import { mistake } from '../../checks/mistake.js';

/** A new `Headers`. The platform's own complaint would quote the value, which may be a token. */
export function toHeaders(given: unknown): Headers {
  const headers = guarded(() => new Headers((given ?? undefined) as HeadersInit | undefined));
  if (headers) return headers;
  const fix = 'Look for a line break, a space in a name, or a character outside Latin-1';
  throw mistake('"headers"', 'valid names and values', Object(given), fix);
}
