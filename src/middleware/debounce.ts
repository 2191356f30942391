import { advance } from './admission.js';
import type { Call } from './records.js';

/** Holds a delayed call back for `time`. */
export function startDebounce(call: Call, time: number): void {
  const { runtime, definition } = call;
  const release = (): void => {
    call.stage = 'queued';
    advance(call);
  };
  call.stopTimer = runtime.setTimer(release, time, 'debounce', definition.type);
}
