import type { SideEffectContext } from '../../actions/sideEffect.js';
import { guarded } from '../../checks/guarded.js';
import { onAbort } from '../../middleware/onAbort.js';

export interface Observer<Value> {
  next: (value: Value) => void;
  error: (error: unknown) => void;
  complete: () => void;
}

/** An Observable. That of RxJS gives a subscription; a browser's own takes a signal. */
export interface Subscribable<Value> {
  subscribe(observer: Observer<Value>): { unsubscribe(): void } | void;
}

type Interop = Partial<Record<symbol | string, () => Subscribable<unknown>>>;

/** The interop key comes first, since the `subscribe` beside it may be of another kind. */
export function observableOf(source: object): Subscribable<unknown> | undefined {
  const { observable = '@@observable' } = Symbol as { observable?: symbol };
  const convert = (source as Interop)[observable] ?? (source as Interop)['@@observable'];
  const found = convert ? convert.call(source) : source;
  return 'subscribe' in Object(found) ? (found as Subscribable<unknown>) : undefined;
}

export function observe(
  source: Subscribable<unknown>,
  context: SideEffectContext,
): Promise<unknown> {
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
