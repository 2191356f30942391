// Timers for giving up on an answer.
import type { StopTimer } from '../middleware/delivery.js';

const LAST_STRETCH = 1000;

/**
 * Fires after `time`, in two stretches. A frozen tab wakes to find its timers due and its answers
 * waiting, in any order, and the second stretch lets the answers come first.
 * A background timer does not keep a Node process alive.
 */
export function setPatientTimer(fire: () => void, time: number, isBackground = false): StopTimer {
  let timer: ReturnType<typeof setTimeout>;
  function set(next: () => void, wait: number): void {
    timer = setTimeout(next, wait);
    if (isBackground) (timer as { unref?: () => void }).unref?.();
  }
  if (time > LAST_STRETCH) set(() => set(fire, LAST_STRETCH), time - LAST_STRETCH);
  else set(fire, time);
  return () => clearTimeout(timer);
}

/** A promise, and the function that resolves it. */
export function createLatch(): [Promise<void>, () => void] {
  let open!: () => void;
  return [new Promise((resolve) => (open = resolve)), open];
}
