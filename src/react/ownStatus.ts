// The status of some of an action's calls: those of one component, or those with equal params.
// The store counts all the calls of a key together. So for these few, this file works out again
// which are in flight, which outcome is the newest, and whether `clearAll` has overtaken it.
import type { Unsubscribe } from '../bindings/listen.js';
import { IDLE, type StoredState } from '../status/asyncState.js';
import { transition } from '../status/transition.js';
import { callTopic, type EventRouter, type Hear, type RoutedEvent } from './eventRouter.js';

export interface OwnStatus {
  read: () => StoredState;
  /** Adds the newest call. `onEvent` gets its events, with `stale` judged among these calls alone. */
  addCall: (onEvent: Hear) => OwnCall;
  /** Takes an event that belongs to none of these calls, such as a `reset`. */
  apply: Hear;
  /** Must be told of each `clearAll`. */
  clear: () => void;
}

/** It is in flight from its `started` to its first ending. Later events are ignored. */
export interface OwnCall {
  /** Takes its events from the store. */
  follow: (requestId: string) => void;
  /** Takes an event that the store will not bring, such as the `started` of a call that was joined. */
  hear: Hear;
  stop: () => void;
}

export const STARTED: RoutedEvent = { spud: { phase: 'started' } };

export const isEnding = ({ spud: { phase } }: RoutedEvent): boolean =>
  phase !== 'started' && phase !== 'progress';

export function createOwnStatus(router: EventRouter, state: StoredState): OwnStatus {
  /** Each call is known by its order, which is higher for a newer one. */
  const inFlight = new Set<number>();
  let newestOrder = 0;
  let newestOutcome = 0;
  let clearCount = 0;

  function apply({ spud, payload }: RoutedEvent): void {
    state = transition(state, spud, payload, inFlight.size);
  }

  function addCall(onEvent: Hear): OwnCall {
    const order = ++newestOrder;
    let clearsBefore = clearCount;
    let isOver = false;
    let stopFollowing: Unsubscribe | undefined;

    function end({ spud, payload }: RoutedEvent): RoutedEvent {
      stop();
      inFlight.delete(order);
      // The store's `stale` may be due to a call that is not ours, so it counts only after `clearAll`.
      const stale = order < newestOutcome || (!!spud.stale && clearCount > clearsBefore);
      if (!stale && (spud.phase === 'done' || spud.phase === 'failed')) newestOutcome = order;
      return { spud: { phase: spud.phase, keepData: spud.keepData, stale }, payload };
    }

    function hear(event: RoutedEvent): void {
      if (isOver) return;
      if (event.spud.phase === 'started') {
        inFlight.add(order);
        clearsBefore = clearCount;
      }
      const judged = isEnding(event) ? end(event) : event;
      apply(judged);
      onEvent(judged);
    }

    function follow(requestId: string): void {
      stopFollowing = router.on(callTopic(requestId), hear);
    }

    function stop(): void {
      isOver = true;
      stopFollowing?.();
    }

    return { follow, hear, stop };
  }

  function clear(): void {
    clearCount++;
    // A listener that heard `clearAll` first may have started a call since.
    state = inFlight.size ? { status: 'waiting' } : IDLE;
  }

  return { read: () => state, addCall, apply, clear };
}
