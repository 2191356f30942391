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
