import type { Seams, StopTimer, TimerPurpose } from '../middleware/runtime.js';
import type { Move } from './pendingWork.js';

export interface VirtualClock {
  setTimer: Seams['setTimer'];
  /** Timers fire in their order, so only the first is a move. */
  moves: () => Move[];
}

interface Timer {
  due: number;
  move: Move;
}

const PURPOSES: Record<TimerPurpose, string> = {
  debounce: 'debounce',
  maxWait: 'maxWait',
  timeout: 'timeout',
  retry: 'pause before a retry',
  waitFor: 'timeout of a waitFor',
  delay: 'delay',
};

export function createVirtualClock(): VirtualClock {
  let timers: Timer[] = [];
  let now = 0;

  function setTimer(
    fire: () => void,
    time: number,
    purpose: TimerPurpose,
    type?: string,
  ): StopTimer {
    const kind = `${PURPOSES[purpose]}${type ? ` of ${type}` : ''}`;
    const due = now + time;
    const stop = (): void => void (timers = timers.filter((other) => other !== timer));
    function make(): void {
      stop();
      now = due;
      fire();
    }
    const timer: Timer = {
      due,
      move: { id: 't', kind, make, describe: () => `The ${kind} runs out (${time} ms)` },
    };
    timers.push(timer);
    timers.sort((one, other) => one.due - other.due);
    return stop;
  }

  return { setTimer, moves: () => (timers[0] ? [timers[0].move] : []) };
}
