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

/** A primitive, an array or a plain object, and not an instance of a class. */
export function isPlainData(value: unknown): boolean {
  if (Object(value) !== value || Array.isArray(value)) return true;
  const prototype: unknown = Object.getPrototypeOf(value);
  // Each realm has its own `Object.prototype`, which is known by having no prototype itself.
  return !prototype || !Object.getPrototypeOf(prototype);
}
