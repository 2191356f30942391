// An action without `key` has one status in the store for all its params, which would show one id's
// data under another. So `useAsyncLoad` runs the status machine again for each value of the params.
import type { SpudMeta } from '../actions/shapes.js';
import type { Unsubscribe } from '../bindings/listen.js';
import { IDLE, type StoredState } from '../status/asyncState.js';
import { transition } from '../status/transition.js';
import { callTopic, clearAllTopic, type EventRouter, type RoutedEvent } from './eventRouter.js';

export interface ParamsStatus {
  read: () => StoredState;
  /** Counts a call as one of these params, whatever its events carry. */
  follow: (requestId: string) => void;
  /** Takes an event that carries these params, or a `reset`. */
  hear: (event: RoutedEvent) => void;
  stop: () => void;
}

export function createParamsStatus(
  router: EventRouter,
  state: StoredState,
  onChange: () => void,
): ParamsStatus {
  /** The calls in flight, with the way to stop hearing each. */
  const followed = new Map<string | undefined, Unsubscribe>();
  let count = 0;
  let newestOutcome = 0;
  let clearCount = 0;

  function apply(spud: Partial<SpudMeta>, payload?: RoutedEvent['payload']): void {
    state = transition(state, spud, payload, followed.size);
    onChange();
  }

  function follow(requestId: string): void {
    if (followed.has(requestId)) return;
    const order = ++count;
    let clearsBefore = clearCount;
    const stopHearing = router.on(callTopic(requestId), ({ meta: { spud }, payload }) => {
      const { phase } = spud;
      if (phase === 'started') clearsBefore = clearCount;
      if (phase === 'started' || phase === 'progress') return apply(spud, payload);
      // The outbox may start this id again, which then counts as a new call.
      followed.delete(requestId);
      stopHearing();
      // The store's `stale` compares the calls of all params, so here it counts only for a result
      // that `clearAll` has overtaken.
      const stale = order < newestOutcome || (!!spud.stale && clearCount > clearsBefore);
      if (!stale && (phase === 'done' || phase === 'failed')) newestOutcome = order;
      apply({ ...spud, stale }, payload);
    });
    followed.set(requestId, stopHearing);
    apply({ phase: 'started' });
  }

  function hear({ meta: { spud }, payload }: RoutedEvent): void {
    if (followed.has(spud.requestId)) return;
    // A stale `started` comes after its own call's ending.
    if (spud.phase === 'started' && spud.requestId && !spud.stale) follow(spud.requestId);
    else apply(spud, payload);
  }

  const stopHearingClearAll = router.on(clearAllTopic(), () => {
    clearCount++;
    // A listener that heard `clearAll` first may have started a call since.
    state = followed.size ? { status: 'waiting' } : IDLE;
    onChange();
  });

  function stop(): void {
    stopHearingClearAll();
    followed.forEach((stopHearing) => stopHearing());
  }

  return { read: () => state, follow, hear, stop };
}
