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
