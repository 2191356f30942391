import { ignore } from '../checks/untrusted.js';
import type { MoveOptions } from './createTestMiddleware.js';

/** One thing that can happen next. */
export interface Move {
  /** What a `replay` value calls it. */
  id: string;
  /** Without params, which may differ between runs and change nothing. */
  kind: string;
  isFailure?: boolean;
  describe: () => string;
  make: () => void;
}

/** Work that has been asked for, and ends only by a move. */
export interface Work<Result> extends MoveOptions {
  kind: string;
  /** How a story names it, at the time of its move. */
  name: () => string;
  run: () => Result | PromiseLike<Result>;
}

export interface PendingWork {
  add: <Result>(work: Work<Result>) => Promise<Result>;
  moves: () => Move[];
}

export function createPendingWork(): PendingWork {
  const pending = new Set<Move[]>();
  let count = 0;

  function add<Result>({ kind, name, run, mayFail }: Work<Result>): Promise<Result> {
    const number = ++count;
    const promise = new Promise<Result>((resolve, reject) => {
      function end(): void {
        pending.delete(moves);
        try {
          resolve(run());
        } catch (error) {
          reject(error);
        }
      }

      function fail(): void {
        pending.delete(moves);
        reject(new Error('A failure, as mayFail allows'));
      }

      const moves: Move[] = [
        { id: `${number}`, kind, make: end, describe: () => `${name()} ends` },
      ];
      if (mayFail)
        moves.push({
          id: `${number}!`,
          kind,
          make: fail,
          describe: () => `${name()} fails`,
          isFailure: true,
        });
      pending.add(moves);
    });
    promise.catch(ignore);
    return promise;
  }

  return { add, moves: () => ([] as Move[]).concat(...pending) };
}
