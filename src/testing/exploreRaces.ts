import { assertFunction, checkOptions, mistake } from '../checks/check.js';
import { countFrom, type Rule } from '../checks/rules.js';
import { createDrain, type Drain } from './createDrain.js';
import { differsError, endlessError, raceFailure, replayOf } from './reports.js';
import { runSchedule, type Chooser, type RunResult, type SetUp } from './runSchedule.js';
import { createScheduleTree } from './scheduleTree.js';

export interface ExploreOptions {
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
  maxSchedules: /* @__PURE__ */ countFrom(1),
  seed: (value) => Number.isSafeInteger(value) || 'a whole number',
  replay: (value) => typeof value === 'string' || 'the "replay" of a failure',
};

/** Follows a `replay` value. If the scenario is mended and gets past it, it goes on to its end. */
function following(replay: string, misfit: (id: string) => Error): Chooser {
  const ids = replay.split(' ').filter(Boolean);
  return (moves) => {
    const id = ids.shift();
    const move = id ? moves.find((each) => each.id === id) : moves[0];
    if (move ?? !id) return move;
    throw misfit(id);
  };
}

async function replaySchedule(setUp: SetUp, choose: Chooser, drain: Drain): Promise<void> {
  const run = await runSchedule(setUp, choose, drain, true);
  if (run.fault) throw raceFailure(run, run.fault);
  if (run.isEndless) throw endlessError(run);
}

const failuresIn = ({ moves }: RunResult): number =>
  moves.filter(({ isFailure }) => isFailure).length;

const isSimpler = (one: RunResult, other: RunResult): boolean =>
  (one.moves.length - other.moves.length || failuresIn(one) - failuresIn(other)) < 0;

async function explore(
  setUp: SetUp,
  { maxSchedules = 10_000, seed = 1 }: ExploreOptions,
  drain: Drain,
): Promise<Exploration> {
  const tree = createScheduleTree(seed);
  let shortest: RunResult | undefined;
  let schedules = 0;
  for (; schedules < maxSchedules && !tree.isDone() && !shortest?.isEndless; schedules++) {
    // Once one has failed, no longer schedule is of interest.
    const run = await runSchedule(setUp, tree.begin(shortest?.moves.length ?? Infinity), drain);
    tree.finish();
    if ((run.fault ?? run.isEndless) && (!shortest || isSimpler(run, shortest))) shortest = run;
  }
  if (!shortest) return { schedules, isComplete: tree.isDone() };

  // The story is written in a second run, which also shows that the `replay` value works.
  const misfit = (): Error => differsError('A schedule could not be run a second time.');
  await replaySchedule(setUp, following(replayOf(shortest), misfit), drain);
  const error = differsError(
    `One schedule failed (${shortest.fault?.summary ?? 'it never ended'}), and passed when it was run again.`,
  );
  throw Object.assign(error, { cause: shortest.fault?.cause });
}

/**
 * Runs a scenario in every order in which its steps, its calls' endings and the library's timers
 * can come, each time on a fresh `setUp`. It rejects with the shortest order that fails a check.
 *
 * @example
 * await exploreRaces(({ createTestMiddleware }) => {
 *   const middleware = createTestMiddleware();
 *   middleware.stub(save, () => undefined, { mayFail: true });
 *   const store = createStore(reducer, applyMiddleware(middleware));
 *   return { steps: [() => store.dispatch(save(1))], atEnd: () => check(store.getState()) };
 * });
 */
export async function exploreRaces(
  setUp: SetUp,
  options: ExploreOptions = {},
): Promise<Exploration> {
  assertFunction(setUp, 'the setUp of exploreRaces');
  checkOptions(options, EXPLORE_RULES, 'exploreRaces');
  const drain = createDrain();
  try {
    const { replay } = options;
    if (replay === undefined) return await explore(setUp, options, drain);
    const misfit = (id: string): Error =>
      mistake(
        '"replay"',
        'a schedule of this scenario',
        replay,
        `It has no move "${id}" there: explore it again`,
      );
    await replaySchedule(setUp, following(replay, misfit), drain);
    return { schedules: 1, isComplete: false };
  } finally {
    drain.close();
  }
}
