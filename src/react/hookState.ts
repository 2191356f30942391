import { useEffect, useInsertionEffect, useMemo } from 'react';
import type { Unsubscribe } from '../bindings/listen.js';
import type { StoredState } from '../status/asyncState.js';
import { hasActivity } from './reactVersion.js';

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

/** A state with a hook's functions: a new plain object when the state changes, and only then. */
export function useStateObject<Functions extends object>(
  { status, data, error, progress }: StoredState,
  functions: Functions,
): StoredState & Functions {
  return useMemo(
    () => ({ status, data, error, progress, ...functions }),
    [status, data, error, progress, functions],
  );
}

/** Neither function may dispatch, and both may be called twice. */
export interface Presence {
  arrive: () => void;
  leave: () => void;
}

/** From mounting to unmounting. Being hidden, by an `Activity` or a fallback, is not leaving. */
export function usePresence({ arrive, leave }: Presence): void {
  useInsertionEffect(() => {
    arrive();
    return leave;
  }, [arrive, leave]);
  // A React from before `Activity` skips the cleanup above for a suspended component.
  useEffect(() => {
    if (hasActivity()) return undefined;
    arrive();
    return leave;
  }, [arrive, leave]);
}
