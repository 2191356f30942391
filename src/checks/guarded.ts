/** Reads from a value that is not ours, where any getter or proxy may throw. */
export function guarded<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

export const ignore = (): void => undefined;
