// The timers of one schedule. A timer fires on time, and the older of two that are due together
// fires first. Any other move may come after a pause, so several timers may be able to fire next.
import type { StopTimer, TimerPurpose } from '../middleware/runtime.js';
import {
  addBounds,
  addMoment,
  createMoments,
  latestOf,
  timeOf,
  timesWith,
  type Bound,
  type Moment,
} from './moments.js';
import type { Move } from './pendingWork.js';

/** The functions through which an app sets a timer, under `timers: true`. */
export type GlobalTimer = 'setTimeout' | 'setInterval' | 'requestAnimationFrame';

type Purpose = TimerPurpose | GlobalTimer;

export interface VirtualClock {
  /** Milliseconds since the schedule began. The clock notes that the app has seen them. */
  now: () => number;
  setTimer: (fire: () => void, time: number, purpose: Purpose, type?: string) => StopTimer;
  /** A move for each timer that can fire next. The first needs no change to the pauses so far. */
  moves: () => Move[];
  /** Puts a pause before the next step or work. Refuses if a timer would fire in it. */
  pause: (time: number) => boolean;
  /** Gives a step or work its moment. A timer's move has its own. */
  beginMove: () => void;
  /** The pause before each move so far. A timer has none. */
  pauses: () => number[];
  /** Keeps the pauses so far as they are. */
  fixPauses: () => void;
  /** Equal in two runs that have the same timers. */
  signature: () => string;
  /**
   * For a set-up or a check that waits. The function gives a move for the next of the timers that are
   * set from now on, timeouts aside. Older timers stand still, so a check hides no order of the app's.
   */
  beginWait: () => () => Move | undefined;
}

interface Timer {
  /** Timers are numbered in the order in which they were set. */
  number: number;
  setAt: Moment;
  /** Whole milliseconds from `setAt`. */
  delay: number;
  kind: string;
  isTimeout: boolean;
  describe: () => string;
  fire: () => void;
}

/** What a story calls a timer, where its purpose is not plain enough. */
const NAMES: Partial<Record<Purpose, string>> = {
  retry: 'pause before a retry',
  waitFor: 'timeout of a waitFor',
  requestAnimationFrame: 'wait for an animation frame',
};

export function createVirtualClock(onNewMove: () => void): VirtualClock {
  const moments = createMoments();
  const seenMoments = new Set<Moment>();
  const timerMoments = new Set<Moment>();
  const timers = new Set<Timer>();
  let timerCount = 0;
  let nextPause = 0;
  let timeWaited = 0;

  const present = (): number => timeOf(moments.times, latestOf(moments));
  const dueOf = ({ setAt, delay }: Timer): number => timeOf(moments.times, setAt) + delay;
  const byDue = (): Timer[] => [...timers].sort((one, other) => dueOf(one) - dueOf(other));

  function setTimer(fire: () => void, time: number, purpose: Purpose, type?: string): StopTimer {
    const kind = `${NAMES[purpose] ?? purpose}${type ? ` of ${type}` : ''}`;
    const timer: Timer = {
      number: ++timerCount,
      setAt: latestOf(moments),
      delay: Math.floor(time),
      kind,
      isTimeout: purpose === 'timeout' || purpose === 'waitFor',
      describe: () => `The ${kind} runs out (${time} ms)`,
      fire,
    };
    timers.add(timer);
    onNewMove();
    return () => void timers.delete(timer);
  }

  /** How much later than this timer each other must have been set, for this one to fire first. */
  const boundsToFireFirst = (timer: Timer): Bound[] =>
    [...timers].map(({ number, setAt, delay }) => ({
      moment: setAt,
      // An older timer wins a tie, so it must be due a millisecond later.
      gap: timer.delay - delay + (number < timer.number ? 1 : 0),
    }));

  function moveOf(timer: Timer, rank: number): Move | undefined {
    const { setAt, delay, kind, describe } = timer;
    const bounds = boundsToFireFirst(timer);
    const times = timesWith(moments, setAt, bounds);
    if (!times) return undefined;
    const changesWhatWasSeen = [...seenMoments].some((seen) => times[seen] !== moments.times[seen]);
    return {
      id: rank ? `t${rank + 1}` : 't',
      kind,
      isTimer: true,
      needsPauses: changesWhatWasSeen ? pausesOf(times) : undefined,
      describe,
      make() {
        moments.times = times;
        addBounds(moments, setAt, bounds);
        // Two bounds keep its moment at exactly `delay` after `setAt`: no later, and no sooner.
        const moment = addMoment(moments, dueOf(timer), [{ moment: setAt, gap: -delay }]);
        addBounds(moments, setAt, [{ moment, gap: delay }]);
        timerMoments.add(moment);
        nextPause = 0;
        timers.delete(timer);
        timer.fire();
      },
    };
  }

  function beginMove(): void {
    const noTimerIsOverdue = [...timers].map(({ setAt, delay }) => ({
      moment: setAt,
      gap: -delay,
    }));
    addMoment(moments, present() + nextPause, noTimerIsOverdue);
    nextPause = 0;
  }

  const pausesOf = (times: number[]): number[] =>
    times.slice(1).map((time, at) => (timerMoments.has(at + 1) ? 0 : time - timeOf(times, at)));

  function nextTimerOfWait(olderCount: number): Move | undefined {
    const own = byDue().filter(({ number }) => number > olderCount);
    const timer = own.find(({ isTimeout }) => !isTimeout);
    if (!timer) return undefined;
    const { delay, kind, describe, fire } = timer;
    const make = (): void => {
      timeWaited += delay;
      for (const other of own) other.delay = Math.max(other.delay - delay, 0);
      timers.delete(timer);
      fire();
    };
    return { id: 't', kind, describe, make };
  }

  return {
    now() {
      seenMoments.add(latestOf(moments));
      return present() + timeWaited;
    },
    setTimer,
    moves: () =>
      byDue()
        .map(moveOf)
        .filter((move) => !!move),
    pause(time) {
      nextPause += time;
      return [...timers].every((timer) => dueOf(timer) >= present() + nextPause);
    },
    beginMove,
    pauses: () => pausesOf(moments.times),
    fixPauses: () => void (moments.lastFixed = latestOf(moments)),
    signature() {
      let text = '';
      for (const { kind, setAt, delay } of timers) text += `${kind} ${setAt} ${delay},`;
      return text;
    },
    beginWait() {
      const olderCount = timerCount;
      return () => nextTimerOfWait(olderCount);
    },
  };
}
