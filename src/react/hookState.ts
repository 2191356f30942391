// What the hooks share about a component: the state that it shows, and whether it is mounted.
import { useEffect, useInsertionEffect, useMemo, useRef } from 'react';
import type { Unsubscribe } from '../bindings/listen.js';
import type { StoredState } from '../status/asyncState.js';
import { hasActivity } from './reactVersion.js';

/** Tells `useSyncExternalStore` to read again. */
export interface Notifier {
  subscribe: (wake: () => void) => Unsubscribe;
  notify: () => void;
}

export function createNotifier(): Notifier {
  const subscribers = new Set<() => void>();
  return {
    subscribe(wake) {
      subscribers.add(wake);
      return () => void subscribers.delete(wake);
    },
    notify: () => subscribers.forEach((wake) => wake()),
  };
}

const SHOWN_FIELDS = ['status', 'data', 'error', 'progress'] as const;

/** The old state if a component would see no difference, so that it does not render again. */
export function keepIfSame(old: StoredState | undefined, next: StoredState): StoredState {
  return old && SHOWN_FIELDS.every((name) => Object.is(old[name], next[name])) ? old : next;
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

/** Neither function may dispatch. `leave` may come twice, and a hot reload arrives again. */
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

  // A React from before `Activity` skips the cleanup above when it unmounts a suspended component.
  // It does run this one, but so does StrictMode, which then runs the effect again at once.
  const active = useRef<Presence['leave']>(undefined);
  useEffect(() => {
    if (hasActivity()) return undefined;
    active.current = leave;
    return () => {
      active.current = undefined;
      void Promise.resolve().then(() => {
        const hasRunAgain = active.current === leave;
        if (!hasRunAgain) leave();
      });
    };
  }, [leave]);
}
