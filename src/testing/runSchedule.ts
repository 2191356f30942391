// Runs a scenario once: its set-up, then one move after another, with the checks between them.
import { check, checkOptions } from '../checks/check.js';
import { A_FUNCTION, AN_OBJECT, type Rule } from '../checks/rules.js';
import { isThenable } from '../checks/untrusted.js';
import { isBug } from './bugs.js';
import type { Host } from './host.js';
import type { Entry } from './journal.js';
import type { Move } from './pendingWork.js';
import type { VirtualClock } from './virtualClock.js';
import { createWorld, type Fault, type RaceTools, type World } from './world.js';

/** What `setUp` returns. A check fails by throwing. */
export interface Scenario {
  /** What the user does. The steps keep their order, and are not awaited. */
  steps: readonly (() => unknown)[];
  /** A check that runs after every move. */
  always?: (() => unknown) | undefined;
  /** A check that runs when no move is left. */
  atEnd?: (() => unknown) | undefined;
}

export type SetUp = (tools: RaceTools) => Scenario | PromiseLike<Scenario>;

/** Picks the next move, or none to stop. It is also called at the end, when `moves` is empty. */
export type Chooser = (moves: Move[], actions: Entry[], clock: VirtualClock) => Move | undefined;

export interface Run {
  moves: Move[];
  /** The milliseconds before each move. A timer has none. */
  pauses: number[];
  /** If a story was asked for: the actions of the set-up, and then those of each move. */
  actions: string[][];
  fault: Fault | undefined;
  /** No move was left, or the chooser or a fault stopped it, or it made too many moves. */
  outcome: 'finished' | 'stopped' | 'endless';
  /** The number of a step whose promise had not settled when no move was left. */
  pendingStep: number | undefined;
}

const FREE_MOVES = 200;
const MOVES_FOR_A_STEP = 10;

export async function runSchedule(
  setUp: SetUp,
  host: Host,
  choose: Chooser,
  tellsStory: boolean,
): Promise<Run> {
  const world = createWorld();
  const { work, clock, journal } = world;
  const run: Run = {
    moves: [],
    pauses: [],
    actions: [],
    fault: undefined,
    outcome: 'stopped',
    pendingStep: undefined,
  };

  function takeActions(): Entry[] {
    const actions = journal.take();
    if (tellsStory) run.actions.push(actions.map(({ tell }) => tell()));
    return actions;
  }

  async function runCheck(name: string, assert: () => unknown): Promise<void> {
    if (world.fault) return;
    try {
      await runUnexplored(world, host, `the check "${name}"`, assert);
    } catch (cause) {
      world.blame(`the check "${name}" failed`, cause);
    }
  }

  host.enter(world);
  try {
    let scenario: Scenario;
    try {
      scenario = await runUnexplored(world, host, 'setUp', () => setUp(world.tools));
    } catch (error) {
      // If a fake broke first, that is the cause to tell.
      if (!world.fault || world.fault.cause === error) throw error;
      takeActions();
      return { ...run, fault: world.fault };
    }
    checkScenario(scenario);
    const pendingSteps = new Set<number>();
    const steps = scenario.steps.map((step, at) => stepMove(world, step, at + 1, pendingSteps));
    const maxMoves = FREE_MOVES + MOVES_FOR_A_STEP * steps.length;
    await host.drain();
    let actions = takeActions();

    while (!world.fault) {
      const moves = [...steps.slice(0, 1), ...work.moves(), ...clock.moves()];
      const move = choose(moves, actions, clock);
      if (!moves.length) run.outcome = 'finished';
      else if (move && run.moves.length === maxMoves) run.outcome = 'endless';
      if (!move || run.outcome === 'endless') break;

      run.moves.push(move);
      if (move === steps[0]) steps.shift();
      if (!move.isTimer) clock.beginMove();
      makeMove(world, move);
      await host.drain();
      actions = takeActions();
      if (scenario.always) await runCheck('always', () => scenario.always?.());
    }

    if (run.outcome === 'finished') {
      [run.pendingStep] = pendingSteps;
      checkNoCallWaits(world);
      if (scenario.atEnd) await runCheck('atEnd', () => scenario.atEnd?.());
    }
    // A rejection that the last check left unhandled must not be blamed on the next schedule.
    if (scenario.always ?? scenario.atEnd) await host.drain();
    return { ...run, pauses: clock.pauses(), fault: world.fault };
  } finally {
    if (journal.namesInFlight().length) {
      world.cancelCalls();
      await host.drain();
    }
    world.isOver = true;
  }
}

const SCENARIO_RULES: Record<keyof Scenario, Rule> = {
  steps: (value) =>
    (Array.isArray(value) && value.every((step) => A_FUNCTION(step) === true)) ||
    'an array of functions',
  always: A_FUNCTION,
  atEnd: A_FUNCTION,
};

function checkScenario(scenario: Scenario): void {
  check(scenario, AN_OBJECT, 'what setUp returns', 'Return { steps, always?, atEnd? }');
  check(
    scenario.steps,
    SCENARIO_RULES.steps,
    'the steps of the scenario',
    'Write [() => store.dispatch(x())]',
  );
  checkOptions(scenario, SCENARIO_RULES, 'the scenario');
}

function stepMove(world: World, step: () => unknown, number: number, pending: Set<number>): Move {
  const blame = (cause: unknown): void => world.blame(`step ${number} threw`, cause);
  function make(): void {
    try {
      const promise = Promise.resolve(step());
      pending.add(number);
      // A step may await a request, which rejects in the schedules where that request fails.
      void promise
        .catch((cause: unknown) => isBug(cause) && blame(cause))
        .then(() => pending.delete(number));
    } catch (cause) {
      blame(cause);
    }
  }
  return { id: 's', kind: 'step', make, describe: () => `Step ${number} runs` };
}

/** Steps and work catch what they throw, which leaves the callback of an app's timer. */
function makeMove(world: World, move: Move): void {
  try {
    move.make();
  } catch (cause) {
    world.blame("a timer's callback threw", cause);
  }
}

function checkNoCallWaits(world: World): void {
  const names = world.journal.namesInFlight();
  if (!names.length) return;
  const message = `Nothing can end ${names.join('; ')}. It awaits an action that never comes, real work or a real timer. Use stub or later for work, and { timers: true } for timers.`;
  world.blame('a call was left waiting', new Error(message));
}

const MAX_UNEXPLORED_ROUNDS = 10_000;

/**
 * Runs the set-up or a check. If that waits, say for a page to load, all the work that it starts
 * succeeds at once, and time passes for as long as it waits. None of this is a move of the schedule.
 */
async function runUnexplored<Result>(
  world: World,
  host: Host,
  name: string,
  start: () => Result | PromiseLike<Result>,
): Promise<Result> {
  const { work, clock } = world;
  const earlier = new Set(work.moves());
  const isOwn = (move: Move): boolean => !earlier.has(move) && !move.isFailure;
  const nextOwnTimer = clock.beginWait();

  const returned = start();
  if (!isThenable(returned)) return returned;
  const promise = Promise.resolve(returned);
  const state = { isWaiting: true };
  const settled = Promise.allSettled([promise]).then(() => (state.isWaiting = false));
  await host.drain();
  if (!state.isWaiting) return promise;

  for (let round = 0; round < MAX_UNEXPLORED_ROUNDS; round++) {
    const ownWork = work.moves().find(isOwn);
    if (!ownWork && !(state.isWaiting as boolean)) return promise;
    const move = ownWork ?? nextOwnTimer();
    if (world.fault && (state.isWaiting as boolean)) throw new Error(`${name} was cut short`);
    if (move) makeMove(world, move);
    else await Promise.race([settled, world.nextMove()]);
    await host.drain();
  }
  throw new Error(
    `redux-spud: ${name} never ends: it keeps starting work or timers. Start any polling in a step.`,
  );
}
