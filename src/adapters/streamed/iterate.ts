import type { SideEffectContext } from '../../actions/sideEffect.js';
import { ignore } from '../../checks/guarded.js';
import { onAbort } from '../../middleware/onAbort.js';

/** A `ReadableStream`, which has no async iterator in Safari. */
export interface Readable<Value> {
  getReader(): {
    read(): Promise<{ done: false; value: Value } | { done: true; value?: unknown }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

/** A source that is asked for each value. */
export interface Puller {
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

export function pullerOf(source: MaybeIterable): Puller | undefined {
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

export async function iterate(source: Puller, context: SideEffectContext): Promise<unknown> {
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
