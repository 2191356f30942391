export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** Like `then`, but stays synchronous for a plain value, so that work begins inside `dispatch`. */
export function andThen<Value>(
  value: Value | PromiseLike<Value>,
  next: (value: Value) => unknown,
): unknown {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}
