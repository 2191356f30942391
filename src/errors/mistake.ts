function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return 'an array';
  return value && typeof value === 'object' ? 'an object' : String(value);
}

/** The error for a misuse of the library: what was expected, what came, and the fix. */
export function mistake(subject: string, expected: string, received: unknown, fix: string): Error {
  return new TypeError(
    `redux-spud: expected ${subject} to be ${expected}, but got ${describe(received)}. ${fix}.`,
  );
}

export function assertFunction(value: unknown, subject: string): void {
  if (typeof value !== 'function') {
    throw mistake(subject, 'a function', value, 'Pass the function itself, without calling it');
  }
}

export function assertType(type: unknown): void {
  if (typeof type !== 'string' || !type) {
    throw mistake('the action type', 'a non-empty string', type, 'Use a name like "users/fetch"');
  }
}
