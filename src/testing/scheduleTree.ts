// Remembers which schedules have been run, as a tree whose branches are moves.
import type { Entry } from './journal.js';
import type { Move } from './pendingWork.js';
import { differsError } from './reports.js';
import type { Chooser } from './runSchedule.js';

/** A point at which the explorer chooses a move. It is dropped once all its branches have been run. */
interface Fork {
  /** What had just happened, and what could happen next. A second visit must find the same. */
  signature: string;
  /** For each move: the fork after it, or whether it is new or done. */
  branches: Branch[];
}

type Branch = Fork | 'new' | 'done';

const isOpen = (branch: Branch | undefined): branch is Fork => typeof branch === 'object';

/** Gives each schedule once, in a seeded random order, so that stopping early leaves a sample. */
export interface ScheduleTree {
  isDone: () => boolean;
  /** Begins a schedule that has not been run, and stops it after `maxMoves`. */
  begin: (maxMoves: number) => Chooser;
  /** Ends the schedule that was begun. */
  finish: () => void;
}

/** With this many forks in memory, the tree finishes those before it opens more. */
const MAX_OPEN_FORKS = 10_000;

/** The "minimal standard" generator, whose products fit a double. */
function createRandom(seed: number): (below: number) => number {
  const modulus = 2 ** 31 - 1;
  let state = (Math.abs(seed) % (modulus - 1)) + 1;
  return (below) => {
    state = (((state * 48271) % modulus) * 48271) % modulus;
    return Math.floor((state / modulus) * below);
  };
}

const countForks = (fork: Branch | undefined): number =>
  isOpen(fork) ? fork.branches.reduce<number>((count, branch) => count + countForks(branch), 1) : 0;

function signatureOf(moves: Move[], actions: Entry[]): string {
  const next = moves.map(({ kind, isFailure }) => (isFailure ? `${kind} failing` : kind));
  return `dispatched [${actions.map(({ type }) => type).join(', ')}] and could go on with [${next.join(', ')}]`;
}

export function createScheduleTree(seed: number): ScheduleTree {
  const random = createRandom(seed);
  const trunk: Fork = { signature: '', branches: ['new'] };
  let path: { fork: Fork; index: number }[] = [];
  let openForks = 0;

  function pickBranch({ branches }: Fork): number {
    const left = branches.map((_, index) => index).filter((index) => branches[index] !== 'done');
    const open = openForks < MAX_OPEN_FORKS ? [] : left.filter((index) => isOpen(branches[index]));
    const choices = open.length ? open : left;
    return choices[random(choices.length)] as number;
  }

  function enterFork(signature: string, size: number): Fork {
    const { fork: parent, index } = path[path.length - 1] as (typeof path)[number];
    if (parent.branches[index] === 'new') {
      parent.branches[index] = { signature, branches: Array<Branch>(size).fill('new') };
      openForks++;
    }
    const fork = parent.branches[index] as Fork;
    if (fork.signature === signature) return fork;
    throw differsError(
      `After the same ${path.length - 1} moves, one run ${fork.signature}, and another ${signature}.`,
    );
  }

  return {
    isDone: () => trunk.branches[0] === 'done',
    begin(maxMoves) {
      path = [{ fork: trunk, index: 0 }];
      return (moves, actions) => {
        const fork = enterFork(signatureOf(moves, actions), moves.length);
        if (!moves.length || path.length > maxMoves) return undefined;
        const index = pickBranch(fork);
        path.push({ fork, index });
        return moves[index];
      };
    },
    finish() {
      for (const { fork, index } of path.reverse()) {
        openForks -= countForks(fork.branches[index]);
        fork.branches[index] = 'done';
        if (fork.branches.some((branch) => branch !== 'done')) return;
      }
    },
  };
}
