import { isThenable } from '../checks/untrusted.js';

/** Like `then`, but stays synchronous for a plain value, so that work begins inside `dispatch`. */
export function andThen<Value>(
  value: Value | PromiseLike<Value>,
  next: (value: Value) => unknown,
): unknown {
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}
