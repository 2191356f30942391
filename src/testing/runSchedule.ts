import { check, checkOptions } from '../checks/check.js';
import { A_FUNCTION, AN_OBJECT, type Rule } from '../checks/rules.js';
import type { Drain } from './createDrain.js';
import type { Entry } from './journal.js';
import type { Move } from './pendingWork.js';
import { createWorld, isBug, type Fault, type RaceTools, type World } from './world.js';

/** What `setUp` returns. A check fails by throwing. */
export interface Scenario {
  /** They keep their order, and are not awaited. */
  steps: readonly (() => unknown)[];
  /** Runs after every move. */
  always?: (() => unknown) | undefined;
  /** Runs when no move is left. */
  atEnd?: (() => unknown) | undefined;
}

export type SetUp = (tools: RaceTools) => Scenario | PromiseLike<Scenario>;

/** Picks the next move, or none to stop. It is also told when `moves` is empty. */
export type Chooser = (moves: Move[], actions: Entry[]) => Move | undefined;

export interface RunResult {
  moves: Move[];
  fault: Fault | undefined;
  /** Whether it was stopped for making too many moves. */
  isEndless: boolean;
  /** Numbered lines, if they were asked for. */
  story: string[];
}

const FREE_MOVES = 200;
const MOVES_FOR_A_STEP = 10;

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

function stepMove(world: World, step: () => unknown, number: number): Move {
  function blame(cause: unknown): void {
    world.fault ??= { summary: `step ${number} threw`, cause };
  }
  function make(): void {
    try {
      // A step may await a task, which rejects in the schedules where its call fails.
      Promise.resolve(step()).catch((cause: unknown) => isBug(cause) && blame(cause));
    } catch (cause) {
      blame(cause);
    }
  }
  return { id: 's', kind: 'step', make, describe: () => `Step ${number} runs` };
}

async function runCheck(world: World, scenario: Scenario, name: 'always' | 'atEnd'): Promise<void> {
  if (world.fault) return;
  try {
    await scenario[name]?.();
  } catch (cause) {
    world.fault ??= { summary: `the check "${name}" failed`, cause };
  }
}

function checkNothingWaits(world: World): void {
  const names = world.journal.namesInFlight();
  if (!names.length) return;
  const message = `Nothing can end ${names.join('; ')}. It awaits an action that never comes, or real work or a real timer: use stub, later or a workflow's delay for those.`;
  world.fault ??= { summary: 'a call was left waiting', cause: new Error(message) };
}

/** Runs the scenario once, on a fresh `setUp`. */
export async function runSchedule(
  setUp: SetUp,
  choose: Chooser,
  drain: Drain,
  tellsStory = false,
): Promise<RunResult> {
  const world = createWorld();
  const result: RunResult = { moves: [], fault: undefined, isEndless: false, story: [] };

  function takeActions(): Entry[] {
    const actions = world.journal.take();
    if (tellsStory) result.story.push(...actions.map(({ tell }) => `       → ${tell()}`));
    return actions;
  }

  try {
    const scenario = await setUp(world.tools);
    checkScenario(scenario);
    const steps = scenario.steps.map((step, at) => stepMove(world, step, at + 1));
    const maxMoves = FREE_MOVES + MOVES_FOR_A_STEP * steps.length;
    await drain.run();
    let actions = takeActions();

    while (!world.fault) {
      const moves = [...steps.slice(0, 1), ...world.moves()];
      const move = choose(moves, actions);
      if (!moves.length) {
        checkNothingWaits(world);
        await runCheck(world, scenario, 'atEnd');
      }
      result.isEndless = !!move && result.moves.length === maxMoves;
      if (!move || result.isEndless) break;

      result.moves.push(move);
      if (tellsStory)
        result.story.push(`${String(result.moves.length).padStart(3)}. ${move.describe()}`);
      if (move === steps[0]) steps.shift();
      move.make();
      await drain.run();
      actions = takeActions();
      if (scenario.always) await runCheck(world, scenario, 'always');
    }
    return { ...result, fault: world.fault };
  } finally {
    if (world.journal.namesInFlight().length) {
      world.cancelCalls();
      await drain.run();
    }
  }
}
