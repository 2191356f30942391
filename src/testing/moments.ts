// When the moves of one schedule happened. Nobody chooses the pauses between them: the order of the
// moves sets bounds on their moments, and each moment is the earliest that those bounds allow.
//
// Step 1 sets a timer of 500 ms, and step 2 one of 300 ms. So far, both steps are at 0.
//   Step 2 came before the first timer:    step 1 ≥ step 2 − 500
//   For the first timer to fire next:      step 2 ≥ step 1 + 200
// Both hold if step 2 moves to 200. If one step had set both timers, no times would fit.

/** Moments are numbered: 0 is the set-up, and 1 is the first move. */
export type Moment = number;

/** `moment` is at least `gap` milliseconds after some other moment. A gap may be negative. */
export interface Bound {
  moment: Moment;
  gap: number;
}

export interface Moments {
  /** The milliseconds of each moment. They keep every bound. */
  times: number[];
  /** For each moment, the bounds that it sets on others. */
  bounds: Bound[][];
  /** This moment and those before it can no longer move. */
  lastFixed: Moment;
}

export const createMoments = (): Moments => ({ times: [0], bounds: [[]], lastFixed: 0 });

export const latestOf = ({ times }: Moments): Moment => times.length - 1;

export const timeOf = (times: number[], moment: Moment): number => times[moment] as number;

/** Adds a moment after all the others. Its time must keep the bounds that it sets. */
export function addMoment(moments: Moments, time: number, bounds: Bound[]): Moment {
  const moment = moments.times.length;
  addBounds(moments, moment - 1, [{ moment, gap: 0 }]);
  moments.times.push(time);
  moments.bounds.push(bounds);
  return moment;
}

/** The times must keep them already. */
export function addBounds(moments: Moments, from: Moment, bounds: Bound[]): void {
  moments.bounds[from]?.push(...bounds);
}

/** The earliest times that would also keep these bounds of `from`, or `undefined` if none would. */
export function timesWith(moments: Moments, from: Moment, added: Bound[]): number[] | undefined {
  const times = [...moments.times];
  const moved = [from];
  // The loop also visits what it appends.
  for (const source of moved) {
    for (const { moment, gap } of source === from ? added : (moments.bounds[source] as Bound[])) {
      const earliest = timeOf(times, source) + gap;
      if (timeOf(times, moment) >= earliest) continue;
      // If `from` moved, it would push the others again, and so on without end.
      if (moment === from || moment <= moments.lastFixed) return undefined;
      times[moment] = earliest;
      moved.push(moment);
    }
  }
  return times;
}
