import { checkOptions, mistake, synchronous } from '../checks/check.js';
import {
  A_BOOLEAN,
  A_FUNCTION,
  A_NAME,
  A_TIME,
  countFrom,
  isRecord,
  oneOf,
  type Rule,
} from '../checks/rules.js';
import { A_META, type Meta } from '../plain/creator.js';
import { MODES, type Concurrency } from './concurrency.js';
import type { ResultOf } from './sideEffect.js';

/** In both callbacks, `attempt` is the number of the attempt that has just failed. */
export interface RetryOptions {
  /** How many attempts may follow the first. */
  retries: number;
  /** Milliseconds before the next attempt. By default a back-off, of at least the error's `retryAfter`. */
  delay?: number | ((attempt: number, error: unknown) => number) | undefined;
  /** Whether this error is worth another attempt. */
  when?: ((error: unknown, attempt: number) => boolean) | undefined;
}

/** The options that shape events, whoever does the work. */
export interface LifecycleOptions<Params = unknown, KeepData extends boolean = boolean> {
  /** Picks a value from the params, such as a row's id. Each value has its own status and races. */
  key?: ((params: Params) => Key) | undefined;
  /** Added to the `meta` of every action. */
  meta?: Meta | null | undefined;
  /** `false` keeps results out of the status state. */
  keepData?: KeepData | undefined;
}

export interface AsyncActionOptions<
  Params = unknown,
  Failure = unknown,
  KeepData extends boolean = boolean,
  State = unknown,
  Extra = unknown,
  Carried = never,
  Result = never,
> extends LifecycleOptions<Params, KeepData> {
  /** What a call does when another with its key is in flight. Default: `'parallel'`. */
  concurrency?: Concurrency | undefined;
  /** How many side effects may run at once, across keys. */
  limit?: number | undefined;
  /** Milliseconds to delay the side effect. A newer call supersedes one that is still delayed. */
  debounce?: number | undefined;
  /** With `debounce`: run after this many milliseconds at the latest, even if new calls keep coming. */
  maxWait?: number | undefined;
  /** Calls with one scope, of any action, run one at a time in the order of dispatch. */
  scope?: string | ((params: Params) => Key) | undefined;
  /** Milliseconds that each attempt may take. */
  timeout?: number | undefined;
  /** How often to try again after a failure. An object also says when, and how soon. */
  retry?: number | RetryOptions | undefined;
  /** Synchronous. Returning `false` skips the call. */
  condition?:
    ((params: Params, store: { getState: () => State; extra: Extra }) => boolean) | undefined;
  /** Makes the error that `failed` carries. Default: `serializeError`. */
  mapError?: ((thrown: unknown) => Failure) | undefined;
  /** Makes what actions carry in place of the params: for a `File`, say, or a password. */
  mapParams?: ((params: Params) => Carried) | undefined;
  /**
   * Shows the call's change at once. Give `true` if the side effect returns nothing, and otherwise a
   * function that guesses its result. The store needs `withOptimisticUpdates`.
   */
  optimistic?: OptimisticOption<Params, State, Extra, Result> | undefined;
}

/**
 * Allows `true` only if the result may be `undefined`. Comparing function types lets options that name
 * no result fit any action. Both branches spell out the function, to keep a guess's literal types.
 */
type OptimisticOption<Params, State, Extra, Result> = ((result: Result) => void) extends (
  result: undefined,
) => void
  ? ((params: Params, store: { getState: () => State; extra: Extra }) => Result) | boolean
  : ((params: Params, store: { getState: () => State; extra: Extra }) => Result) | false;

/** Any value. Unlike `unknown`, it keeps the literals in a guess from being widened. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- It stands for every value.
export type AnyGuess = '' | 0 | true | { [field: string]: AnyGuess } | {} | null | undefined | void;

/** What a guess must be. TypeScript may read it before it has inferred the side effect. */
export type GuessFor<Effect> = unknown extends Effect | ResultOf<Effect>
  ? AnyGuess
  : ResultOf<Effect>;

export const RETRY_RULES: Record<keyof RetryOptions, Rule> = {
  retries: /* @__PURE__ */ countFrom(0),
  delay: (value) => typeof value === 'function' || A_TIME(value),
  when: A_FUNCTION,
};

export const OPTION_RULES: Record<keyof AsyncActionOptions, Rule> = {
  key: A_FUNCTION,
  meta: A_META,
  keepData: A_BOOLEAN,
  concurrency: (value) => oneOf(Object.keys(MODES))(value),
  limit: /* @__PURE__ */ countFrom(1),
  debounce: A_TIME,
  maxWait: A_TIME,
  scope: (value) => typeof value === 'function' || A_NAME(value),
  timeout: A_TIME,
  retry(value, subject = '"retry"') {
    if (!isRecord(value)) return RETRY_RULES.retries(value);
    checkOptions(value, RETRY_RULES, subject);
    return value.retries !== undefined || 'an object with "retries"';
  },
  condition: A_FUNCTION,
  mapError: A_FUNCTION,
  mapParams: A_FUNCTION,
  optimistic: (value) => typeof value === 'boolean' || A_FUNCTION(value),
};

/** Tells apart the calls of one async action. `7` and `'7'` are one key. */
export type Key = string | number;

type KeyOption = 'key' | 'scope';

export function toKeyString(key: unknown, type: string, option: KeyOption = 'key'): string {
  if (typeof key === 'string' || Number.isFinite(key)) return String(key);
  throw mistake(`the ${option} of ${type}`, 'a string or a finite number', key, 'Use an id');
}

/** The key or the scope of a call, if its action has that option. */
export function keyOfParams(
  params: unknown,
  type: string,
  options: Partial<Record<KeyOption, string | ((params: unknown) => Key)>>,
  option: KeyOption = 'key',
): string | undefined {
  const given = options[option];
  if (typeof given !== 'function') return given;
  return toKeyString(synchronous(given(params), option), type, option);
}
