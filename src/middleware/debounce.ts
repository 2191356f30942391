import type { Lane } from '../scheduling/lane.js';
import { newestIn, type Call } from './records.js';

/** A stream of calls is over when its newest is no longer delayed. */
export function checkStream(lane: Lane<Call>): void {
  if (newestIn(lane)?.stage === 'delayed') return;
  lane.stopMaxWait?.();
  lane.stopMaxWait = undefined;
}

/** Holds a delayed call back for `time`, or until its stream has lasted `maxWait`. */
export function startDebounce(call: Call, time: number, goOn: (call: Call) => void): void {
  const { runtime, definition, lane } = call;
  const { type, options } = definition;

  function release(delayed: Call): void {
    delayed.stopTimer?.();
    delayed.stage = 'queued';
    checkStream(lane);
    goOn(delayed);
  }

  call.stopTimer = runtime.setTimer(() => release(call), time, 'debounce', type);
  if (options.maxWait === undefined) return;
  const releaseNewest = (): void => release(newestIn(lane) as Call);
  lane.stopMaxWait ??= runtime.setTimer(releaseNewest, options.maxWait, 'maxWait', type);
}
