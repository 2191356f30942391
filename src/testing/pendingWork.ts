// The work of `later` and of stubs, which goes on only when the explorer makes one of its moves.
import { ignore, isPlainData } from '../checks/untrusted.js';

/** Says which moves the explorer makes of a stub or a `later`. */
export interface MoveOptions {
  /** Under `exploreRaces`, adds the move where this is refused, and its function does not run. */
  mayFail?: boolean | undefined;
  /**
   * Under `exploreRaces`, makes two moves of it: the request reaches the server, where the function
   * runs, and the reply reaches the app. With `mayFail`, either may be lost, as a network failure.
   */
  roundTrip?: boolean | undefined;
}

/** One thing that can happen next: a step, a stage of some work, or a timer. */
export interface Move {
  /** Such as `s`, `t`, `2`, `2!` or `2r`, as in a `replay` value. `t2` is the second timer due. */
  id: string;
  /** What two runs compare. It leaves out params and labels, which may hold random ids. */
  kind: string;
  /** Whether `mayFail` added it. */
  isFailure?: boolean;
  isTimer?: boolean;
  /** The pause before each move so far, if this move would change a time that the app has read. */
  needsPauses?: number[] | undefined;
  /** Its line in a story. It is asked for when the schedule is over. */
  describe: () => string;
  make: () => void;
}

export interface Work<Result> extends MoveOptions {
  kind: string;
  /** What the error of a failure calls it. */
  label: string;
  /** What a story calls it. */
  name: (wasGivenUp: boolean) => string;
  /** Whether the app has stopped waiting for it. */
  isGivenUp?: () => boolean;
  /** It rejects, and never throws. */
  run: () => Promise<Result>;
}

export interface PendingWork {
  add: <Result>(work: Work<Result>) => Promise<Result>;
  moves: () => Move[];
}

/** A point at which work waits for a move. It either passes that point, or fails there. */
interface Stage {
  idSuffix: string;
  /** In a story, these two follow the work's name. */
  passes: string;
  fails: string;
  errorOf: (label: string) => Error;
}

/** The code makes it a network failure for `isTransient`. */
const lostError = (what: string, label: string): Error =>
  Object.assign(new Error(`A lost ${what}, as mayFail allows: ${label}`), { code: 'ERR_NETWORK' });

const ONLY_STAGE: Stage = {
  idSuffix: '',
  passes: 'ends',
  fails: 'fails',
  errorOf: (label) => new Error(`A failure, as mayFail allows: ${label}`),
};

const REQUEST: Stage = {
  idSuffix: '',
  passes: 'reaches the server',
  fails: 'is lost on its way',
  errorOf: (label) => lostError('request', label),
};

const REPLY: Stage = {
  idSuffix: 'r',
  passes: 'gets its reply',
  fails: 'loses its reply',
  errorOf: (label) => lostError('reply', label),
};

export function createPendingWork(onNewMove: () => void): PendingWork {
  const pending = new Set<Move>();
  let count = 0;

  /** Offers the moves of one stage. The promise settles when one of them is made. */
  function passStage<Value>(
    work: Work<unknown>,
    id: string,
    stage: Stage,
    pass: () => Promise<Value>,
  ): Promise<Value> {
    return new Promise((resolve, reject) => {
      let wasGivenUp = false;
      const moveOf = (isFailure: boolean): Move => ({
        id: `${id}${stage.idSuffix}${isFailure ? '!' : ''}`,
        kind: work.kind,
        isFailure,
        describe: () => `${work.name(wasGivenUp)} ${isFailure ? stage.fails : stage.passes}`,
        make() {
          for (const move of moves) pending.delete(move);
          wasGivenUp = !!work.isGivenUp?.();
          if (isFailure) reject(stage.errorOf(work.label));
          else resolve(pass());
        },
      });
      const moves = work.mayFail ? [moveOf(false), moveOf(true)] : [moveOf(false)];
      for (const move of moves) pending.add(move);
      onNewMove();
    });
  }

  async function makeRoundTrip<Result>(work: Work<Result>, id: string): Promise<Result> {
    let served!: Promise<Result>;
    // What the server throws is its answer too, and travels back like a result.
    await passStage(work, id, REQUEST, () => {
      served = work.run().then(snapshot);
      return served.then(ignore, ignore);
    });
    return passStage(work, id, REPLY, () => served);
  }

  function add<Result>(work: Work<Result>): Promise<Result> {
    const id = String(++count);
    const promise = work.roundTrip
      ? makeRoundTrip(work, id)
      : passStage(work, id, ONLY_STAGE, work.run);
    // A scenario may start work and never look at its outcome.
    promise.catch(ignore);
    return promise;
  }

  return { add, moves: () => [...pending] };
}

/** A reply holds what the server had when it answered, whatever changes while the reply travels. */
function snapshot<Value>(value: Value, copies = new Map<unknown, unknown>()): Value {
  if (typeof value !== 'object' || !value || !isPlainData(value)) return value;
  if (copies.has(value)) return copies.get(value) as Value;
  const copy = (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>;
  copies.set(value, copy);
  for (const name of Object.keys(copy)) copy[name] = snapshot(copy[name], copies);
  return copy as Value;
}
