// An action without `key` has one status in the store for all its params, which would show one id's
// data under another. So `useAsyncLoad` keeps a status of its own for each value of the params.
import type { StoredState } from '../status/asyncState.js';
import { clearAllTopic, type EventRouter, type Hear, type RoutedEvent } from './eventRouter.js';
import { createOwnStatus, isEnding, STARTED, type OwnCall } from './ownStatus.js';

export interface ParamsStatus {
  read: () => StoredState;
  /** Counts a call in flight as one of these params, whatever its events carry. */
  follow: (requestId: string) => void;
  /** Takes an event that carries these params, or a `reset`. */
  hear: Hear;
  stop: () => void;
}

export function createParamsStatus(
  router: EventRouter,
  initial: StoredState,
  onChange: () => void,
): ParamsStatus {
  const status = createOwnStatus(router, initial);
  const followed = new Map<string | undefined, OwnCall>();

  function follow(requestId: string): void {
    if (followed.has(requestId)) return;
    const call = status.addCall((event) => {
      // The outbox may start this id again, which then counts as a new call.
      if (isEnding(event)) followed.delete(requestId);
      onChange();
    });
    followed.set(requestId, call);
    call.follow(requestId);
    call.hear(STARTED);
  }

  function hear(event: RoutedEvent): void {
    const { phase, requestId, stale } = event.spud;
    if (followed.has(requestId)) return;
    // A stale `started` comes after its own call's ending.
    if (phase === 'started' && requestId && !stale) return follow(requestId);
    status.apply(event);
    onChange();
  }

  const stopHearingClearAll = router.on(clearAllTopic(), () => {
    status.clear();
    onChange();
  });

  function stop(): void {
    stopHearingClearAll();
    followed.forEach((call) => call.stop());
  }

  return { read: status.read, follow, hear, stop };
}
