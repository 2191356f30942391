import type { SideEffectContext } from '../../actions/sideEffect.js';
import { assertFunction } from '../../checks/check.js';
import { mistake } from '../../checks/mistake.js';
import { andThen } from '../andThen.js';
import { iterate, pullerOf, type Readable } from './iterate.js';
import { observableOf, observe, type Subscribable } from './observe.js';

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

function consume(source: unknown, context: SideEffectContext): Promise<unknown> {
  const puller = pullerOf(Object(source) as object);
  if (puller) return iterate(puller, context);
  const observable = observableOf(Object(source) as object);
  if (observable) return observe(observable, context);
  const expected = 'a ReadableStream, an async iterable or an Observable';
  throw mistake('the source of streamed', expected, source, 'Return one from its function');
}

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
  return (params, typed) => {
    const context = typed as Context & SideEffectContext<State, Extra>;
    const result = andThen(open(params, context), (source) => consume(source, context));
    return result as Promise<StreamResult<Source>>;
  };
}
