// `streamed`: reads a stream, an async iterable or an Observable into progress events.
import type { SideEffectContext } from '../actions/sideEffect.js';
import { assertFunction, mistake } from '../checks/check.js';
import { guarded, ignore } from '../checks/untrusted.js';
import { onAbort } from '../middleware/signals.js';
import { andThen } from './andThen.js';

/** A `ReadableStream`, which has no async iterator in Safari. */
export interface Readable<Value> {
  getReader(): {
    read(): Promise<{ done: false; value: Value } | { done: true; value?: unknown }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

export interface Observer<Value> {
  next: (value: Value) => void;
  error: (error: unknown) => void;
  complete: () => void;
}

/** An Observable. RxJS's returns a subscription, and a browser's own takes a signal instead. */
export interface Subscribable<Value> {
  subscribe(observer: Observer<Value>): { unsubscribe(): void } | void;
}

export type StreamSource =
  | AsyncIterable<unknown>
  | Readable<unknown>
  | Subscribable<unknown>
  | { '@@observable'(): Subscribable<unknown> };

/** What a source emits. RxJS says so best in `forEach`, as its `subscribe` is overloaded. */
export type StreamValue<Source> =
  Source extends AsyncIterable<infer Value>
    ? Value
    : Source extends { forEach(next: (value: infer Value) => void, ...rest: never): unknown }
      ? Value
      : Source extends Subscribable<infer Value>
        ? Value
        : Source extends { '@@observable'(): infer Observable }
          ? StreamValue<Observable>
          : Source extends Readable<infer Value>
            ? Value
            : never;

/** A generator's return value, else the last value, which an empty source does not have. */
export type StreamResult<Source> =
  Source extends AsyncGenerator<infer Value, infer Returned, never>
    ? Returned extends void
      ? Value | undefined
      : Returned
    : StreamValue<Source> | undefined;

/**
 * Makes a side effect of a stream. Each value is a `progress`. The result is the generator's return
 * value if it has one, else the last value. Cancelling closes the source, though a generator that
 * is blocked on an `await` closes only when that ends.
 *
 * @example
 * createAsyncAction('count', streamed(async function* (to: number) { yield 1; yield to; }));
 */
export function streamed<
  Source extends StreamSource,
  Params = void,
  State = unknown,
  Extra = unknown,
  Context = unknown,
>(
  open: (
    params: Params,
    context: Context & SideEffectContext<State, Extra>,
  ) => Source | PromiseLike<Source>,
): (
  params: Params,
  // The union lets a context, such as a workflow's, be inferred, yet asks nothing of its `progress`.
  context: (Context | Omit<Context, 'progress'>) &
    SideEffectContext<State, Extra, StreamValue<Source>>,
) => Promise<StreamResult<Source>> {
  assertFunction(open, 'the argument of streamed');
  return (params, givenContext) => {
    const context = givenContext as Context & SideEffectContext<State, Extra>;
    const result = andThen(open(params, context), (source) => consume(source, context));
    return result as Promise<StreamResult<Source>>;
  };
}

function consume(source: unknown, context: SideEffectContext): Promise<unknown> {
  const puller = pullerOf(Object(source) as object);
  if (puller) return iterate(puller, context);
  const observable = observableOf(Object(source) as object);
  if (observable) return observe(observable, context);
  const expected = 'a ReadableStream, an async iterable or an Observable';
  throw mistake('the source of streamed', expected, source, 'Return one from its function');
}

/** A source that is asked for each value. */
interface Puller {
  next: () => Promise<{ done?: boolean; value?: unknown }>;
  /** Must work while `next` is pending, which an iterator's `return` alone does not. */
  close: () => unknown;
  release?: () => void;
}

type MaybeIterable = Partial<Readable<unknown>> & {
  [Symbol.asyncIterator]?: () => AsyncIterator<unknown>;
  /** Babel's name for it, on engines such as Hermes. */
  '@@asyncIterator'?: () => AsyncIterator<unknown>;
  /** Of a Node stream. */
  destroy?: () => void;
  pipe?: unknown;
};

function pullerOf(source: MaybeIterable): Puller | undefined {
  const reader = source.getReader?.();
  if (reader) {
    return {
      next: () => reader.read(),
      close: () => reader.cancel(),
      release: () => reader.releaseLock(),
    };
  }
  const iterator = (source[Symbol.asyncIterator] ?? source['@@asyncIterator'])?.call(source);
  return (
    iterator && {
      next: () => iterator.next(),
      close() {
        if (source.pipe) source.destroy?.();
        return iterator.return?.();
      },
    }
  );
}

async function iterate(source: Puller, context: SideEffectContext): Promise<unknown> {
  const { signal, progress } = context;
  // The call is over by then, so nobody is left to hear of an error in closing.
  const close = (): void => void new Promise((resolve) => resolve(source.close())).catch(ignore);
  if (signal.aborted) close();
  const stopListening = onAbort(signal, close);
  let last: unknown;
  try {
    while (!signal.aborted) {
      const step = await source.next();
      if (step.done) return step.value === undefined ? last : step.value;
      last = step.value;
      progress(last);
    }
    return last;
  } finally {
    stopListening();
    source.release?.();
  }
}

type Interop = Partial<Record<symbol | string, () => Subscribable<unknown>>>;

/** The interop key comes first, since the `subscribe` beside it may be of another kind. */
function observableOf(source: object): Subscribable<unknown> | undefined {
  const { observable = '@@observable' } = Symbol as { observable?: symbol };
  const convert = (source as Interop)[observable] ?? (source as Interop)['@@observable'];
  const found = convert ? convert.call(source) : source;
  return 'subscribe' in Object(found) ? (found as Subscribable<unknown>) : undefined;
}

function observe(source: Subscribable<unknown>, context: SideEffectContext): Promise<unknown> {
  const { signal, progress } = context;
  return new Promise((resolve, reject) => {
    if (signal.aborted) return;
    let last: unknown;
    const observer: Observer<unknown> = {
      next(value) {
        last = value;
        progress(value);
      },
      error: reject,
      complete: () => resolve(last),
    };
    const subscribe = source.subscribe.bind(source) as (...args: unknown[]) => unknown;
    const subscription = subscribe(observer, { signal }) as { unsubscribe?(): void } | undefined;
    const close = (): void => guarded(() => subscription?.unsubscribe?.());
    // A value emitted during `subscribe` may already have led to a cancellation.
    if (context.signal.aborted) close();
    else onAbort(signal, close);
  });
}
