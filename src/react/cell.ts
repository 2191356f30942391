import type { Unsubscribe } from '../bindings/listen.js';

/** A value outside React, in the shape that `useSyncExternalStore` takes. */
export interface Cell<Value> {
  get: () => Value;
  set: (value: Value) => void;
  subscribe: (onChange: () => void) => Unsubscribe;
}

export function createCell<Value>(value: Value): Cell<Value> {
  const subscribers = new Set<() => void>();
  return {
    get: () => value,
    set(next) {
      if (next === value) return;
      value = next;
      subscribers.forEach((onChange) => onChange());
    },
    subscribe(onChange) {
      subscribers.add(onChange);
      return () => void subscribers.delete(onChange);
    },
  };
}
