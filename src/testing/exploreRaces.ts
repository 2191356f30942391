// The explorer starts here. search.ts chooses the schedules, runSchedule.ts runs each in a world of
// its own, and reports.ts tells what went wrong.
import { assertFunction, checkOptions, mistake } from '../checks/check.js';
import { A_BOOLEAN, countFrom, type Rule } from '../checks/rules.js';
import { createHost } from './host.js';
import {
  differsError,
  endlessError,
  raceFailure,
  replayOf,
  watchForBlindSpots,
} from './reports.js';
import { runRetimed } from './retiming.js';
import { runSchedule, type Chooser, type Run, type SetUp } from './runSchedule.js';
import { search, type Runner } from './search.js';

export interface ExploreOptions {
  /** Makes moves of the app's own `setTimeout` and `setInterval`, and `Date.now` follows them. */
  timers?: boolean | undefined;
  /** How many schedules to run at most. Where there are more, it runs a sample. Default: 10,000. */
  maxSchedules?: number | undefined;
  /** Picks the sample. Default: 1. */
  seed?: number | undefined;
  /** Runs only the schedule of a failure. */
  replay?: string | undefined;
}

export interface Exploration {
  /** How many were run. */
  schedules: number;
  /** Whether those were all that there are. */
  isComplete: boolean;
}

const EXPLORE_RULES: Record<keyof ExploreOptions, Rule> = {
  timers: A_BOOLEAN,
  maxSchedules: /* @__PURE__ */ countFrom(1),
  seed: (value) => Number.isSafeInteger(value) || 'a whole number',
  replay: (value) => typeof value === 'string' || 'the "replay" of a failure',
};

/**
 * Runs a scenario in every order in which its steps, requests and timers can come, each time on a
 * fresh `setUp`. If an order fails a check, it rejects with the shortest such order that it found.
 *
 * @example
 * await exploreRaces(({ later }) => {
 *   const api = { save: (note) => later('PUT /note', () => note, { mayFail: true }) };
 *   const store = makeStore(api);
 *   return { steps: [() => store.dispatch(save('a'))], atEnd: () => check(store.getState()) };
 * });
 */
export async function exploreRaces(
  setUp: SetUp,
  options: ExploreOptions = {},
): Promise<Exploration> {
  assertFunction(setUp, 'the setUp of exploreRaces');
  checkOptions(options, EXPLORE_RULES, 'exploreRaces');
  const { timers = false, maxSchedules = 10_000, seed = 1, replay } = options;
  const blindSpots = watchForBlindSpots(timers);
  const host = createHost(timers);

  async function runWith(choose: Chooser, tellsStory = false): Promise<Run> {
    const run = await runSchedule(setUp, host, choose, tellsStory);
    blindSpots.note(run);
    return run;
  }

  /** Throws the story of this schedule, if it fails. */
  async function runAlone(ids: string, misfit: (id: string) => Error): Promise<void> {
    const run = await runWith(following(ids, misfit), true);
    if (run.fault) throw raceFailure(run, run.fault, timers);
    if (run.outcome === 'endless') throw endlessError(run);
  }

  try {
    await host.drain();
    if (replay !== undefined) {
      await runAlone(replay, (id) => replayMistake(replay, id));
      return { schedules: 1, isComplete: false };
    }
    const runner: Runner = timers ? (choose) => runRetimed(runWith, choose) : runWith;
    const { failure, ...exploration } = await search(runner, maxSchedules, seed);
    if (!failure) return exploration;

    // The story is written in a second run, which also shows that the `replay` value works.
    await runAlone(replayOf(failure), () => differsError('A schedule could not be run again.'));
    const { summary = 'it never ended', cause } = failure.fault ?? {};
    const error = differsError(`One schedule failed (${summary}), and passed when it ran again.`);
    throw Object.assign(error, { cause });
  } finally {
    host.close();
    blindSpots.warn();
  }
}

/** Follows a `replay` value. If the scenario is mended and gets past it, it goes on to its end. */
function following(replay: string, misfit: (id: string) => Error): Chooser {
  const ids = replay.split(' ').filter(Boolean);
  return (moves, _, clock) => {
    let id = ids.shift();
    if (id && /^\+\d+$/.test(id)) {
      if (!clock.pause(Number(id))) throw misfit(id);
      id = ids.shift();
    }
    if (!id) return moves[0];
    const move = moves.find((each) => each.id === id);
    if (!move) throw misfit(id);
    return move;
  };
}

function replayMistake(replay: string, id: string): Error {
  const fix = `It has no move "${id}" there: pass the same "timers" option, or explore it again`;
  return mistake('"replay"', 'a schedule of this scenario', replay, fix);
}
