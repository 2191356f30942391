// Chooses which schedules to run: all of them or a sample, and after a failure, simpler ones.
import type { Move } from './pendingWork.js';
import type { Chooser, Run } from './runSchedule.js';
import { createScheduleTree } from './scheduleTree.js';

export type Runner = (choose: Chooser) => Promise<Run>;

export interface Search {
  schedules: number;
  isComplete: boolean;
  /** The simplest run that failed, or one that never ended. */
  failure: Run | undefined;
}

/** After the first failure, the tree gets this many more runs, and so does `simplify`. */
const RUNS_FOR_A_SIMPLER_FAILURE = 200;

export async function search(runWith: Runner, maxSchedules: number, seed: number): Promise<Search> {
  const tree = createScheduleTree(seed);
  let failure: Run | undefined;
  let limit = maxSchedules;
  let schedules = 0;

  while (schedules < limit && !tree.isDone()) {
    // Once one has failed, only shorter schedules are of interest.
    const run = await runWith(tree.begin(failure?.moves.length ?? Infinity));
    tree.finish();
    schedules++;
    if (run.outcome === 'endless') return { schedules, isComplete: false, failure: run };
    if (!run.fault) continue;
    if (!failure || isSimpler(run, failure)) failure = run;
    limit = Math.min(limit, schedules + RUNS_FOR_A_SIMPLER_FAILURE);
  }

  if (failure && !tree.isDone()) {
    const runsLeft = Math.min(RUNS_FOR_A_SIMPLER_FAILURE, maxSchedules - schedules);
    failure = await simplify(runWith, failure, runsLeft);
  }
  return { schedules, isComplete: tree.isDone(), failure };
}

const failedRequestsIn = ({ moves }: Run): number =>
  moves.filter(({ isFailure }) => isFailure).length;

const pausesIn = ({ pauses }: Run): number => pauses.filter(Boolean).length;

/** Fewer moves or, with as many, fewer failed requests, and then fewer pauses. */
const isSimpler = (one: Run, other: Run): boolean =>
  (one.moves.length - other.moves.length ||
    failedRequestsIn(one) - failedRequestsIn(other) ||
    pausesIn(one) - pausesIn(other)) < 0;

/** In a large tree, small changes to a failing schedule find a simpler one sooner than chance does. */
async function simplify(runWith: Runner, failure: Run, maxRuns: number): Promise<Run> {
  let simplest = failure;
  let plans = variationsOf(failure.moves);
  for (let runs = 0; runs < maxRuns; runs++) {
    const plan = plans.shift();
    if (!plan) break;
    const run = await runWith(keepingTo(plan, simplest.moves.length));
    if (run.fault && isSimpler(run, simplest)) {
      simplest = run;
      plans = variationsOf(run.moves);
    }
  }
  return simplest;
}

/** The ids of a schedule with one move left out, or with one failure turned into a success. */
function variationsOf(moves: Move[]): string[][] {
  const ids = moves.map(({ id }) => id);
  return ids.flatMap((id, at) => {
    const withInstead = (...others: string[]): string[] => [
      ...ids.slice(0, at),
      ...others,
      ...ids.slice(at + 1),
    ];
    return id.endsWith('!') ? [withInstead(), withInstead(id.slice(0, -1))] : [withInstead()];
  });
}

/** Makes the first move of the plan that is possible. If none is, it makes one that is no failure. */
function keepingTo(plan: string[], maxMoves: number): Chooser {
  const left = [...plan];
  let count = 0;
  return (moves) => {
    if (count++ === maxMoves) return undefined;
    const at = left.findIndex((id) => moves.some((move) => move.id === id));
    if (at < 0) return moves[0];
    const [id] = left.splice(at, 1);
    return moves.find((move) => move.id === id);
  };
}
