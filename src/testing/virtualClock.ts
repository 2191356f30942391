// The timers of one schedule. Time passes only when the explorer makes one of them fire.
import type { StopTimer, TimerPurpose } from '../middleware/runtime.js';
import type { Move } from './pendingWork.js';

/** The functions through which an app sets a timer, under `timers: true`. */
export type GlobalTimer = 'setTimeout' | 'setInterval' | 'requestAnimationFrame';

type Purpose = TimerPurpose | GlobalTimer;

export interface VirtualClock {
  /** Milliseconds since the schedule began. */
  now: () => number;
  setTimer: (fire: () => void, time: number, purpose: Purpose, type?: string) => StopTimer;
  /** A move for each timer, in the order in which they are due. */
  moves: () => Move[];
}

interface Timer {
  due: number;
  move: Move;
}

/** What a story calls a timer, where its purpose is not plain enough. */
const NAMES: Partial<Record<Purpose, string>> = {
  retry: 'pause before a retry',
  waitFor: 'timeout of a waitFor',
  requestAnimationFrame: 'wait for an animation frame',
};

export function createVirtualClock(onNewMove: () => void): VirtualClock {
  let timers: Timer[] = [];
  let now = 0;

  function setTimer(fire: () => void, time: number, purpose: Purpose, type?: string): StopTimer {
    const kind = `${NAMES[purpose] ?? purpose}${type ? ` of ${type}` : ''}`;
    const stop = (): void => void (timers = timers.filter((other) => other !== timer));
    const timer: Timer = {
      due: now + time,
      move: {
        id: 't',
        kind,
        isTimeout: purpose === 'timeout' || purpose === 'waitFor',
        describe: () => `The ${kind} runs out (${time} ms)`,
        make() {
          stop();
          // A timer is overdue if a set-up or a check has waited for a later one.
          now = Math.max(now, timer.due);
          fire();
        },
      },
    };
    timers.push(timer);
    timers.sort((one, other) => one.due - other.due);
    onNewMove();
    return stop;
  }

  return { now: () => now, setTimer, moves: () => timers.map(({ move }) => move) };
}
