import { serializeError } from '../errors/serializeError.js';
import type { RunResult } from './runSchedule.js';
import type { Fault } from './world.js';

/** What `exploreRaces` rejects with when a schedule fails. */
export interface RaceFailure extends Error {
  name: 'RaceFailure';
  /** What the check threw. */
  cause: unknown;
  /** The option that runs this schedule alone. */
  replay: string;
}

const LINES_OF_AN_ENDLESS_STORY = 8;

export const replayOf = ({ moves }: RunResult): string => moves.map(({ id }) => id).join(' ');

export function raceFailure(run: RunResult, { summary, cause }: Fault): RaceFailure {
  const replay = replayOf(run);
  const { message } = Object(cause) as Partial<Error>;
  const text = [
    `redux-spud: ${summary} when things happened in this order:`,
    run.story.join('\n') || '     (before any step)',
    (typeof message === 'string' ? message : serializeError(cause).message).trim(),
    `To run this order alone: exploreRaces(setUp, { replay: '${replay}' })`,
  ].join('\n\n');
  return Object.assign(new Error(text), { name: 'RaceFailure' as const, cause, replay });
}

export function endlessError({ moves, story }: RunResult): Error {
  return new Error(
    [
      `redux-spud: the scenario never ends: it could still go on after ${moves.length} moves. The last were:`,
      story.slice(-LINES_OF_AN_ENDLESS_STORY).join('\n'),
      'Polling or retrying needs an end in every order. Have its fake give a last answer after a few rounds.',
    ].join('\n\n'),
  );
}

export function differsError(evidence: string): Error {
  return new Error(
    `redux-spud: the scenario differs between runs. ${evidence} Make all of its state inside setUp, and keep Math.random, Date.now and real work out of it.`,
  );
}
