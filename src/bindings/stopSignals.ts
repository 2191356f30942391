import type { Dispatcher } from './connect.js';

export const isWorkflowContext = (store: Dispatcher): boolean => 'dispatchDetached' in store;

/** What stops a listener: the given signal, or the context's. A workflow's counts in any case. */
export function stopSignals(store: Dispatcher, given: AbortSignal | undefined): AbortSignal[] {
  const own = !given || isWorkflowContext(store) ? store.signal : undefined;
  return [given, own].flatMap((signal) => signal ?? []);
}
