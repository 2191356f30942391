// What the explorer tells the user: the story of a failure, and why a scenario cannot be explored.
import { serializeError } from '../errors/serializeError.js';
import type { Run } from './runSchedule.js';
import type { Fault } from './world.js';

/** What `exploreRaces` rejects with when a schedule fails. */
export interface RaceFailure extends Error {
  name: 'RaceFailure';
  /** What the check threw, or the error that nothing caught. */
  cause: unknown;
  /** The option that runs this schedule alone. */
  replay: string;
}

/** Such as `s +200 s t 1`. Given the pauses, a `t` is always the first timer that is due. */
export const replayOf = ({ moves, pauses }: Run): string =>
  moves
    .map(({ id, isTimer }, at) => `${pauses[at] ? `+${pauses[at]} ` : ''}${isTimer ? 't' : id}`)
    .join(' ');

/** Numbered moves, each above the actions that it dispatched. */
function storyOf({ moves, pauses, actions }: Run): string[] {
  const actionLines = (at: number): string[] =>
    (actions[at] ?? []).map((action) => `       → ${action}`);
  const pauseBefore = (at: number): string =>
    pauses[at] ? `, after a pause of ${pauses[at]} ms` : '';
  const moveLines = moves.flatMap((move, at) => [
    `${String(at + 1).padStart(3)}. ${move.describe()}${pauseBefore(at)}`,
    ...actionLines(at + 1),
  ]);
  return [...actionLines(0), ...moveLines];
}

export function raceFailure(run: Run, { summary, cause }: Fault, hasTimers: boolean): RaceFailure {
  const replay = replayOf(run);
  const { message } = Object(cause) as Partial<Error>;
  const text = [
    `redux-spud: ${summary} when things happened in this order:`,
    storyOf(run).join('\n') || '     (before any step)',
    (typeof message === 'string' ? message : serializeError(cause).message).trim(),
    `To run this order alone: exploreRaces(setUp, { ${hasTimers ? 'timers: true, ' : ''}replay: '${replay}' })`,
  ].join('\n\n');
  return Object.assign(new Error(text), { name: 'RaceFailure' as const, cause, replay });
}

const LINES_OF_AN_ENDLESS_STORY = 8;

export function endlessError(run: Run): Error {
  return new Error(
    [
      `redux-spud: the scenario never ends: it could still go on after ${run.moves.length} moves. The last were:`,
      storyOf(run).slice(-LINES_OF_AN_ENDLESS_STORY).join('\n'),
      'Polling, retrying and intervals need an end in every order. Have the fake give a last answer after a few rounds.',
    ].join('\n\n'),
  );
}

export function differsError(evidence: string): Error {
  return new Error(
    `redux-spud: the scenario differs between runs. ${evidence} Make all of its state inside setUp, debounced functions too. Keep Math.random and real work out of it, and pass { timers: true } if it uses timers or Date.now.`,
  );
}

/** Watches every run of an exploration for signs that the app did work out of the explorer's sight. */
export interface BlindSpots {
  note: (run: Run) => void;
  /** Warns once, if there was such a sign. */
  warn: () => void;
}

export function watchForBlindSpots(hasTimers: boolean): BlindSpots {
  let hasFinishedSteps = false;
  let hasOtherMoves = false;
  let pendingStep: number | undefined;

  function findSign(): string | undefined {
    if (hasFinishedSteps && !hasOtherMoves) return 'only the steps ran, so no race was explored';
    if (pendingStep) return `the promise of step ${pendingStep} was still pending at the end`;
    return undefined;
  }

  return {
    note(run) {
      hasFinishedSteps ||= run.outcome === 'finished' && run.moves.length > 0;
      hasOtherMoves ||= run.moves.some(({ id }) => id !== 's');
      pendingStep ??= run.pendingStep;
    },
    warn() {
      const sign = findSign();
      if (!sign) return;
      const aboutTimers = hasTimers
        ? 'The timers option covers only the global timer functions.'
        : 'If the app sets timers of its own, pass { timers: true }.';
      console.warn(
        `redux-spud: in exploreRaces, ${sign}. The explorer cannot see real work: put later() or a stub under each request. ${aboutTimers}`,
      );
    },
  };
}
