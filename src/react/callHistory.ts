// What `useAsyncCall` shows: the state of its newest call, even while older ones are in flight,
// with the data of that call's key.
import type { Dispatcher } from '../bindings/connect.js';
import type { LooseAction } from '../bindings/handle.js';
import type { Unsubscribe } from '../bindings/listen.js';
import { getOrAdd } from '../getOrAdd.js';
import { IDLE, isWaiting, type StoredState } from '../status/asyncState.js';
import { transition } from '../status/transition.js';
import {
  clearAllTopic,
  creatorTopic,
  type EventRouter,
  type Hear,
  type RoutedEvent,
} from './eventRouter.js';
import { keepIfSame } from './hookState.js';
import { createOwnStatus, isEnding, type OwnCall, type OwnStatus } from './ownStatus.js';

export interface CallHistory {
  isFor: (store: Dispatcher, action: LooseAction) => boolean;
  read: () => StoredState;
  /** Shows a new request as waiting. If it never starts, as when it is skipped, it leaves no trace. */
  add: (key: string | undefined, onEnding: Hear) => OwnCall;
  /** What `clearAll` or a purge takes from the store must not live on in a component. */
  listenForClearing: () => Unsubscribe;
}

interface Entry {
  /** Of this call alone. */
  state: StoredState;
  keyStatus: OwnStatus;
}

export function createCallHistory(
  router: EventRouter,
  store: Dispatcher,
  action: LooseAction,
  onChange: () => void,
): CallHistory {
  const keyStatuses = new Map<string | undefined, OwnStatus>();
  /** The newest call that is done or has failed, if any, and then the newer ones, which are waiting. */
  const entries: Entry[] = [];
  let shown = IDLE;

  function stateToShow(): StoredState {
    const newest = entries[entries.length - 1];
    if (!newest) return IDLE;
    const { status, error, progress } = newest.state;
    return { status, data: newest.keyStatus.read().data, error, progress };
  }

  function show(): void {
    const before = shown;
    shown = keepIfSame(before, stateToShow());
    if (shown !== before) onChange();
  }

  function forgetOutcome(): void {
    const [oldest] = entries;
    if (oldest && !isWaiting(oldest.state)) oldest.state = IDLE;
  }

  function update(entry: Entry, { spud, payload }: RoutedEvent): void {
    // For speed, look from the likelier end: new calls start, and old ones end.
    const at = spud.phase === 'started' ? entries.lastIndexOf(entry) : entries.indexOf(entry);
    if (at < 0) return;
    // So that cancelling this call ends in `idle`, and not in the outcome before it.
    if (spud.phase === 'started') forgetOutcome();
    entry.state = transition(entry.state, spud, payload);
    // A cancelled call gives way to the one before it. An outcome hides all older calls for good.
    if (entry.state.status === 'idle') entries.splice(at, 1);
    else if (!isWaiting(entry.state)) while (entries[0] !== entry) entries.shift();
  }

  function add(key: string | undefined, onEnding: Hear): OwnCall {
    const keyStatus = getOrAdd(keyStatuses, key, () => createOwnStatus(router, IDLE));
    const entry: Entry = { state: { status: 'waiting' }, keyStatus };
    entries.push(entry);
    const call = keyStatus.addCall((event) => {
      update(entry, event);
      show();
      if (isEnding(event)) onEnding(event);
    });
    show();
    return call;
  }

  function clear(): void {
    keyStatuses.forEach((status) => status.clear());
    forgetOutcome();
    show();
  }

  /** A `reset` counts here only with `purge`. As in the store, a key that is waiting ignores it. */
  function purge(reset: RoutedEvent): void {
    const { phase, key } = reset.spud;
    if (phase !== 'reset' || !reset.payload?.purge) return;
    for (const status of key === undefined ? keyStatuses.values() : [keyStatuses.get(key)]) {
      if (!status || isWaiting(status.read())) continue;
      status.apply(reset);
      if (status === entries[0]?.keyStatus) forgetOutcome();
    }
    show();
  }

  function listenForClearing(): Unsubscribe {
    const stops = [router.on(clearAllTopic(), clear), router.on(creatorTopic(action.reset), purge)];
    return () => stops.forEach((stop) => stop());
  }

  return {
    isFor: (otherStore, { type }) => otherStore === store && type === action.type,
    read: () => shown,
    add,
    listenForClearing,
  };
}
