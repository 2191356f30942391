// How hooks read the status state. With `useSelector`, every event would wake every row of a list.
// Here one subscriber compares the state with the one before, and wakes the hooks whose key changed.
// It goes by the state and not by events, so it also notices time travel and a rehydration.
import { useContext } from 'react';
import { ReactReduxContext, useStore } from 'react-redux';
import type { SpudMeta } from '../actions/shapes.js';
import type { Unsubscribe } from '../bindings/listen.js';
import { guarded } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import type { AsyncStatusState } from '../status/asyncState.js';
import { listKeys, NO_KEYS, type KeyBucket } from '../status/keyBuckets.js';
import { stateOfType } from '../status/slice.js';
import type { KeyedState } from '../status/transition.js';

export type SelectSlice = (state: unknown) => AsyncStatusState;

export interface StatusFeed {
  /** The root state. */
  getState: () => unknown;
  /** The root state that the server rendered, for hydration. */
  getServerState: () => unknown;
  /** Without a key, it watches the whole action. */
  watch: (address: Pick<SpudMeta, 'type' | 'key'>, wake: Wake) => Unsubscribe;
}

type Wake = () => void;
type WatchersByKey = Map<string | undefined, Set<Wake>>;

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

function createFeed(provided: ProviderValue, selectSlice: SelectSlice): StatusFeed {
  const { store, subscription, getServerState } = provided;
  const watchersByType = new Map<string, WatchersByKey>();
  const due = new Set<Wake>();
  let seen: { state: unknown; slice: AsyncStatusState } | undefined;
  let unsubscribe: Unsubscribe | undefined;

  function noteChanges(before: AsyncStatusState, after: AsyncStatusState): void {
    for (const [type, byKey] of watchersByType) {
      const old: KeyedState = stateOfType(before, type);
      const present: KeyedState = stateOfType(after, type);
      if (old === present) continue;
      const note = (key?: string): void => byKey.get(key)?.forEach((wake) => due.add(wake));
      note();
      forEachChangedKey(old.keys ?? NO_KEYS, present.keys ?? NO_KEYS, note);
    }
  }

  // A hook may render a state that is undone before the store tells its subscribers. To wake that
  // hook later, changes are noted each time that the state is read.
  function getState(): unknown {
    const state = store.getState();
    if (seen && seen.state === state) return state;
    // A `selectSlice` that throws does so again when its hook wakes, where React can report it.
    const slice = guarded(() => selectSlice(state)) ?? {};
    if (seen && seen.slice !== slice) noteChanges(seen.slice, slice);
    seen = { state, slice };
    return state;
  }

  function wakeThoseDue(): void {
    getState();
    for (const wake of due) {
      due.delete(wake);
      wake();
    }
  }

  const watch: StatusFeed['watch'] = ({ type, key }, wake) => {
    getState();
    const byKey = getOrAdd(watchersByType, type, (): WatchersByKey => new Map());
    const wakes = getOrAdd(byKey, key, () => new Set<Wake>()).add(wake);
    unsubscribe ??= subscription.addNestedSub(wakeThoseDue);

    return () => {
      due.delete(wake);
      if (!wakes.delete(wake)) return;
      if (!wakes.size) byKey.delete(key);
      if (!byKey.size) watchersByType.delete(type);
      if (watchersByType.size) return;
      unsubscribe?.();
      unsubscribe = seen = undefined;
    };
  };

  return { getState, getServerState: getServerState ?? getState, watch };
}

const feeds = /* @__PURE__ */ new WeakMap<ProviderValue, WeakMap<SelectSlice, StatusFeed>>();

/** The hooks under one `Provider` that have the same `selectSlice` get the same feed. */
export function useStatusFeed(selectSlice: SelectSlice): StatusFeed {
  // Throws react-redux's own error if there is no `Provider`.
  useStore();
  const provided = useContext(ReactReduxContext) as ProviderValue;
  const bySlice = getOrAdd(feeds, provided, () => new WeakMap<SelectSlice, StatusFeed>());
  return getOrAdd(bySlice, selectSlice, () => createFeed(provided, selectSlice));
}
