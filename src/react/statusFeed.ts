// How hooks read the status state. With `useSelector`, every event would wake every row of a list.
// Here one subscriber compares the state with the one before, and wakes the hooks whose key changed.
// It goes by the state and not by events, so it also notices time travel and a rehydration.
import { useContext } from 'react';
import { ReactReduxContext, useStore } from 'react-redux';
import type { Unsubscribe } from '../bindings/listen.js';
import { guarded } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import type { AsyncStatusState } from '../status/asyncState.js';
import { listKeys, NO_KEYS, type KeyBucket } from '../status/keyBuckets.js';
import { stateOfType } from '../status/slice.js';
import type { KeyedState } from '../status/transition.js';

export type SelectSlice = (state: unknown) => AsyncStatusState;

/** Where a state is kept. Without a key, it is that of the whole action. */
export interface StatusAddress {
  selectSlice: SelectSlice;
  type: string;
  key: string | undefined;
}

export interface StatusFeed {
  /** The root state. */
  getState: () => unknown;
  /** The root state that the server rendered, for hydration. */
  getServerState: () => unknown;
  watch: (address: StatusAddress, wake: Wake) => Unsubscribe;
}

type Wake = () => void;
type WatchersByKey = Map<string | undefined, Set<Wake>>;
type WatchersByType = Map<string, WatchersByKey>;

/** The part of react-redux's context that `useSelector` uses too. */
interface ProviderValue {
  store: { getState: () => unknown };
  /** Under a `connect`, it tells its subscribers only once that parent has rendered. */
  subscription: { addNestedSub: (subscriber: () => void) => Unsubscribe };
  getServerState?: (() => unknown) | undefined;
}

const isSplit = (bucket: KeyBucket): bucket is KeyBucket[] => Array.isArray(bucket[0]);

/**
 * An update copies only the buckets on the way to its key, so the rest are skipped at a glance.
 * A key that has only moved within its list counts too, which costs its hooks one reading.
 */
function forEachChangedKey(before: KeyBucket, after: KeyBucket, note: (key: string) => void): void {
  if (before === after) return;
  if (isSplit(before) && isSplit(after)) {
    return before.forEach((bucket, at) => forEachChangedKey(bucket, after[at] as KeyBucket, note));
  }
  const old = isSplit(before) ? listKeys(before) : before;
  const present = isSplit(after) ? listKeys(after) : after;
  for (let at = 0; at < Math.max(old.length, present.length); at++) {
    if (old[at] === present[at]) continue;
    for (const entry of [old[at], present[at]]) if (entry) note(entry.key);
  }
}

function createFeed({ store, subscription, getServerState }: ProviderValue): StatusFeed {
  const watchers = new Map<SelectSlice, WatchersByType>();
  const slices = new Map<SelectSlice, AsyncStatusState | undefined>();
  const due = new Set<Wake>();
  let seen: unknown;
  let unsubscribe: Unsubscribe | undefined;

  /** A `selectSlice` that throws does so again when its hook wakes, where React can report it. */
  const sliceOf = (selectSlice: SelectSlice): AsyncStatusState | undefined =>
    guarded(() => selectSlice(seen));

  function noteChanges(byType: WatchersByType, before: unknown, after: unknown): void {
    for (const [type, byKey] of byType) {
      const old: KeyedState = stateOfType(Object(before) as AsyncStatusState, type);
      const present: KeyedState = stateOfType(Object(after) as AsyncStatusState, type);
      if (old === present) continue;
      const note = (key?: string): void => byKey.get(key)?.forEach((wake) => due.add(wake));
      note();
      forEachChangedKey(old.keys ?? NO_KEYS, present.keys ?? NO_KEYS, note);
    }
  }

  // A hook may render a state that is gone again before subscribers are told. So every reading
  // compares too, and not only every notice.
  function getState(): unknown {
    const state = store.getState();
    if (state === seen) return state;
    seen = state;
    for (const [selectSlice, byType] of watchers) {
      const [before, after] = [slices.get(selectSlice), sliceOf(selectSlice)];
      slices.set(selectSlice, after);
      if (before !== after) noteChanges(byType, before, after);
    }
    return state;
  }

  function wakeThoseDue(): void {
    getState();
    for (const wake of due) {
      due.delete(wake);
      wake();
    }
  }

  function watch({ selectSlice, type, key }: StatusAddress, wake: Wake): Unsubscribe {
    getState();
    if (!watchers.has(selectSlice)) slices.set(selectSlice, sliceOf(selectSlice));
    const byType = getOrAdd(watchers, selectSlice, (): WatchersByType => new Map());
    const byKey = getOrAdd(byType, type, (): WatchersByKey => new Map());
    const wakes = getOrAdd(byKey, key, () => new Set<Wake>()).add(wake);
    unsubscribe ??= subscription.addNestedSub(wakeThoseDue);

    return () => {
      due.delete(wake);
      if (!wakes.delete(wake)) return;
      if (!wakes.size) byKey.delete(key);
      if (!byKey.size) byType.delete(type);
      if (byType.size) return;
      watchers.delete(selectSlice);
      slices.delete(selectSlice);
      if (watchers.size) return;
      unsubscribe?.();
      unsubscribe = seen = undefined;
    };
  }

  return { getState, getServerState: getServerState ?? getState, watch };
}

const feeds = /* @__PURE__ */ new WeakMap<ProviderValue, StatusFeed>();

export function useStatusFeed(): StatusFeed {
  // For its error, where there is no `Provider`.
  useStore();
  const provided = useContext(ReactReduxContext) as ProviderValue;
  return getOrAdd(feeds, provided, () => createFeed(provided));
}
