import {
  A_BOOLEAN,
  A_FUNCTION,
  A_TIME,
  AN_OBJECT,
  checkOptions,
  isRecord,
  type Rule,
} from '../errors/checkOptions.js';
import type { Key } from './key.js';
import type { Meta } from './shapes.js';

/** What a call does when another with its key is in flight. */
export type Concurrency = 'parallel' | 'latest' | 'join' | 'queue' | 'toggle';

/** In both callbacks, `attempt` is the number of the attempt that has just failed. */
export interface RetryOptions {
  /** How many attempts may follow the first. */
  retries: number;
  /** Milliseconds before the next attempt. By default, exponential back-off with jitter. */
  delay?: number | ((attempt: number, error: unknown) => number) | undefined;
  /** Whether this error is worth another attempt. */
  when?: ((error: unknown, attempt: number) => boolean) | undefined;
}

/** The options that shape events, whoever does the work. */
export interface LifecycleOptions<Params = unknown, KeepData extends boolean = boolean> {
  /** Gives each key its own status and concurrency. */
  key?: ((params: Params) => Key) | undefined;
  /** Added to the `meta` of every action. */
  meta?: Meta | undefined;
  /** `false` keeps results out of the status state. */
  keepData?: KeepData | undefined;
}

export interface AsyncActionOptions<
  Params = unknown,
  Failure = unknown,
  KeepData extends boolean = boolean,
  State = unknown,
  Extra = unknown,
> extends LifecycleOptions<Params, KeepData> {
  /** What a call does when another with its key is in flight. Default: `'parallel'`. */
  concurrency?: Concurrency | undefined;
  /** How many side effects may run at once, across keys. */
  limit?: number | undefined;
  /** Milliseconds to delay the side effect. A newer call supersedes one that is still delayed. */
  debounce?: number | undefined;
  /** Milliseconds that each attempt may take. */
  timeout?: number | undefined;
  /** How many attempts may follow a failed first one. */
  retry?: number | RetryOptions | undefined;
  /** Synchronous. Returning `false` skips the call. */
  condition?:
    ((params: Params, store: { getState: () => State; extra: Extra }) => boolean) | undefined;
  /** Makes the error that `failed` carries. Default: `serializeError`. */
  mapError?: ((thrown: unknown) => Failure) | undefined;
}

/** `Infinity` passes too. */
const isCount = (value: unknown): value is number =>
  typeof value === 'number' && value >= 0 && Math.floor(value) === value;

const MODES: unknown[] = ['parallel', 'latest', 'join', 'queue', 'toggle'];

export const OPTION_RULES: Record<keyof AsyncActionOptions, Rule> = {
  key: A_FUNCTION,
  meta: AN_OBJECT,
  keepData: A_BOOLEAN,
  concurrency: ['one of parallel, latest, join, queue, toggle', (value) => MODES.includes(value)],
  limit: ['a whole number from 1', (value) => isCount(value) && value > 0],
  debounce: A_TIME,
  timeout: A_TIME,
  retry: [
    'a whole number from 0, or an object with "retries"',
    (value) => (isRecord(value) ? value.retries !== undefined : isCount(value)),
  ],
  condition: A_FUNCTION,
  mapError: A_FUNCTION,
};

const RETRY_RULES: Record<keyof RetryOptions, Rule> = {
  retries: ['a whole number from 0', isCount],
  delay: [
    'a function or from 0 to 2147483647 ms',
    (value) => typeof value === 'function' || A_TIME[1](value),
  ],
  when: A_FUNCTION,
};

export function checkAsyncOptions(
  options: Pick<AsyncActionOptions, 'retry'>,
  rules: Record<string, Rule>,
  owner: string,
): void {
  checkOptions(options, rules, owner);
  if (isRecord(options.retry)) checkOptions(options.retry, RETRY_RULES, `"retry" in ${owner}`);
}
