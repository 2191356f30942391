// For values that come from the app or from other libraries, which may be anything.

/** Reads from a value that is not ours, where any getter or proxy may throw. */
export function guarded<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export const ignore = (): void => undefined;

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** Not an instance of a class. Goes by the length of the prototype chain, to hold in every realm. */
export const isPlainData = (value: unknown): boolean =>
  Object(value) !== value ||
  Array.isArray(value) ||
  !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);
