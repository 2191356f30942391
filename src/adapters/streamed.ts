import type { SideEffectContext } from '../actions/sideEffect.js';
import { assertFunction } from '../checks/check.js';
import { ignore } from '../checks/guarded.js';
import { mistake } from '../checks/mistake.js';
import { andThen } from './andThen.js';

export interface Observer<Value> {
  next: (value: Value) => void;
  error: (error: unknown) => void;
  complete: () => void;
}

/** An Observable, such as one of RxJS. */
export interface Subscribable<Value> {
  subscribe(observer: Observer<Value>): { unsubscribe(): void };
}

export type StreamSource = AsyncIterable<unknown> | Subscribable<unknown>;

/** What a source emits. RxJS says so best in `forEach`, as its `subscribe` is overloaded. */
export type StreamValue<Source> =
  Source extends AsyncIterable<infer Value>
    ? Value
    : Source extends { forEach(next: (value: infer Value) => void, ...rest: never): unknown }
      ? Value
      : Source extends Subscribable<infer Value>
        ? Value
        : never;

/** A generator's return value, else the last value, which an empty source does not have. */
export type StreamResult<Source> =
  Source extends AsyncGenerator<infer Value, infer Returned, never>
    ? Returned extends void
      ? Value | undefined
      : Returned
    : StreamValue<Source> | undefined;

async function iterate(
  source: AsyncIterable<unknown>,
  context: SideEffectContext,
): Promise<unknown> {
  const { signal, progress } = context;
  const iterator = source[Symbol.asyncIterator]();
  // The call is over by then, so nobody is left to hear of an error in closing.
  const close = (): void =>
    void new Promise((resolve) => resolve(iterator.return?.())).catch(ignore);
  if (signal.aborted) close();
  signal.addEventListener('abort', close);
  let last: unknown;
  try {
    while (!signal.aborted) {
      const step: IteratorResult<unknown, unknown> = await iterator.next();
      if (step.done) return step.value === undefined ? last : step.value;
      last = step.value;
      progress(last);
    }
    return last;
  } finally {
    signal.removeEventListener('abort', close);
  }
}

function observe(source: Subscribable<unknown>, context: SideEffectContext): Promise<unknown> {
  const { signal, progress } = context;
  return new Promise((resolve, reject) => {
    if (signal.aborted) return;
    let last: unknown;
    const subscription = source.subscribe({
      next(value) {
        last = value;
        progress(value);
      },
      error: reject,
      complete: () => resolve(last),
    });
    const close = (): void => subscription.unsubscribe();
    // A value emitted during `subscribe` may already have led to a cancellation.
    if (context.signal.aborted) close();
    else signal.addEventListener('abort', close);
  });
}

function consume(source: unknown, context: SideEffectContext): Promise<unknown> {
  const candidate = Object(source) as StreamSource;
  if (Symbol.asyncIterator in candidate) return iterate(candidate, context);
  if ('subscribe' in candidate) return observe(candidate, context);
  const expected = 'an async iterable or an Observable';
  throw mistake('the source of streamed', expected, source, 'Return one from its function');
}

/**
 * Makes a side effect of a stream. Each value is a `progress`. The result is the generator's return
 * value if it has one, else the last value. Cancelling closes the source.
 *
 * @example
 * createAsyncAction('count', streamed(async function* (to: number) { yield 1; yield to; }));
 */
export function streamed<
  Source extends StreamSource,
  Params = void,
  State = unknown,
  Extra = unknown,
>(
  open: (params: Params, context: SideEffectContext<State, Extra>) => Source | PromiseLike<Source>,
): (
  params: Params,
  context: SideEffectContext<State, Extra, StreamValue<Source>>,
) => Promise<StreamResult<Source>> {
  assertFunction(open, 'the argument of streamed');
  return (params, typed) => {
    const context = typed as SideEffectContext<State, Extra>;
    const result = andThen(open(params, context), (source) => consume(source, context));
    return result as Promise<StreamResult<Source>>;
  };
}
