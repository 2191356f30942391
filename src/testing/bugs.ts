// Tells a mistake from a failure that a test intends, and hears it before the app can catch it.
import { guarded } from '../checks/untrusted.js';
import { causeOf } from '../errors/clients.js';
import { isTransient } from '../errors/isTransient.js';

type Fields = Record<string, unknown>;

const topFrameOf = (thrown: unknown): string =>
  /^\s+at .*|^\w*@.*/m.exec(String((Object(thrown) as Fields).stack))?.[0] ?? '';

/** Jest throws a plain `Error` from some matchers. Its text may begin with a colour code. */
const MATCHER_TEXT = /^(.\[\d+m)*expect\(/;
/** Bun throws one from every matcher, and only the stack is sure to say so. */
const MATCHER_FRAME = /at to[A-Z]\w* \(unknown\)$/;

/** Knows `node:assert`, Jest, Vitest, Bun, Chai and Sinon. */
function isAssertionError(thrown: unknown): boolean {
  const { name, message, matcherResult, constructor } = Object(thrown) as Fields;
  const names = [name, (Object(constructor) as Fields).name];
  return (
    !!matcherResult ||
    names.some((each) => /^(Assert(ion)?|Jest(Assertion|Extend))Error$/.test(String(each))) ||
    MATCHER_TEXT.test(String(message)) ||
    // Reading a stack is slow, and a schedule may have many failures.
    ('Bun' in globalThis && name === 'Error' && MATCHER_FRAME.test(topFrameOf(thrown)))
  );
}

const MAX_WRAPPINGS = 5;

/** Also where it is wrapped, as by a fake server that turns every error into a 500. */
export function isFailedAssertion(thrown: unknown, wrappings = 0): boolean {
  if (!thrown || wrappings > MAX_WRAPPINGS) return false;
  if (isAssertionError(thrown)) return true;
  const { errors } = thrown as Fields;
  const wrapped = [
    causeOf(thrown as Fields),
    ...(Array.isArray(errors) ? (errors as unknown[]) : []),
  ];
  return wrapped.some((inner) => isFailedAssertion(inner, wrappings + 1));
}

/** The start of `String(error)`, which is all that RTK Query keeps of an error. */
const ASSERTION_TEXT = /^(AssertionError[: ]|(Error: )?(.\[\d+m)*expect\(.*\)(.\[\d+m)*\.)/;

/** An assertion that failed in a mock, which the app has caught and put into an action. */
export function failedAssertionIn(action: unknown): unknown {
  const { error, payload } = action as Fields;
  const { error: errorInPayload } = Object(payload) as Fields;
  return [error, errorInPayload, payload].find((value) =>
    typeof value === 'string' ? ASSERTION_TEXT.test(value) : isFailedAssertion(value),
  );
}

export function isBug(thrown: unknown): boolean {
  const { name, message } = Object(thrown) as Fields;
  if (isFailedAssertion(thrown) || String(message).startsWith('redux-spud:')) return true;
  return (name === 'TypeError' || name === 'ReferenceError') && !isTransient(thrown);
}

/** The top of a stack in V8 and in JavaScriptCore, where a built-in function has thrown. */
const BUILT_IN_FRAME = /\((<anonymous>|unknown|native.*)\)$|@\[native code]$/;
const ENGINE_TEXT = /^(Maximum call stack|Invalid (array|string) length|JSON(\.parse:| Parse))/;

/** A fake may throw a `SyntaxError` or a `RangeError` on purpose. One from `JSON.parse` is a bug. */
export function isBugOfFake(thrown: unknown): boolean {
  if (isBug(thrown)) return true;
  const { name, message } = Object(thrown) as Fields;
  if (!/^(Syntax|Range|URI)Error$/.test(String(name))) return false;
  return BUILT_IN_FRAME.test(topFrameOf(thrown)) || ENGINE_TEXT.test(String(message));
}

/** Calls `run`, and lets `hear` know what it throws or rejects with. The caller gets that too. */
export function overhear<Result>(
  run: () => Result | PromiseLike<Result>,
  hear: (thrown: unknown) => unknown,
): Promise<Result> {
  let promise: Promise<Result>;
  try {
    promise = Promise.resolve(run());
  } catch (thrown) {
    promise = Promise.reject(thrown);
  }
  // Reading a thrown value may throw.
  promise.catch((thrown: unknown) => guarded(() => hear(thrown)));
  return promise;
}
