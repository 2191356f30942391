// The work of `later` and of stubs, which goes on only when the explorer makes one of its moves.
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

/** A point that work must pass. A story tells it as the work's name, and then one of these. */
interface Stage {
  idSuffix: string;
  passes: string;
  fails: string;
}

const WHOLE: Stage = { idSuffix: '', passes: 'ends', fails: 'fails' };
const REQUEST: Stage = { idSuffix: '', passes: 'reaches the server', fails: 'is lost on its way' };
const REPLY: Stage = { idSuffix: 'r', passes: 'gets its reply', fails: 'loses its reply' };

/** The code makes it a network failure for `isTransient`. */
const networkFailure = (what: string): Error =>
  Object.assign(new Error(`${what} was lost, as mayFail allows`), { code: 'ERR_NETWORK' });

/** A reply holds what the server had when it answered, whatever it changes while the reply travels. */
function snapshot<Value>(value: Value, copies = new Map<unknown, unknown>()): Value {
  if (typeof value !== 'object' || !value) return value;
  const prototype = Object.getPrototypeOf(value) as object | null;
  const isData = Array.isArray(value) || !prototype || !Object.getPrototypeOf(prototype);
  if (!isData) return value;
  if (copies.has(value)) return copies.get(value) as Value;
  const copy = (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>;
  copies.set(value, copy);
  for (const name of Object.keys(copy)) copy[name] = snapshot(copy[name], copies);
  return copy as Value;
}

export function createPendingWork(): PendingWork {
  const pending = new Set<Move[]>();
  let count = 0;

  function add<Result>({ kind, name, run, mayFail, roundTrip }: Work<Result>): Promise<Result> {
    const number = ++count;

    function offer(stage: Stage, pass: () => void, fail: () => void): void {
      const id = `${number}${stage.idSuffix}`;
      const moveOf = (act: () => void, isFailure: boolean): Move => ({
        id: isFailure ? `${id}!` : id,
        kind,
        isFailure,
        describe: () => `${name()} ${isFailure ? stage.fails : stage.passes}`,
        make() {
          pending.delete(moves);
          act();
        },
      });
      const moves = [moveOf(pass, false)];
      if (mayFail) moves.push(moveOf(fail, true));
      pending.add(moves);
    }

    const promise = new Promise<Result>((resolve, reject) => {
      function end(): void {
        try {
          resolve(run());
        } catch (error) {
          reject(error);
        }
      }

      function serve(): void {
        const send = (deliver: () => void): void =>
          offer(REPLY, deliver, () => reject(networkFailure('The reply')));
        new Promise<Result>((answer) => answer(run())).then(snapshot).then(
          (result) => send(() => resolve(result)),
          (error: unknown) => send(() => reject(error)),
        );
      }

      if (roundTrip) offer(REQUEST, serve, () => reject(networkFailure('The request')));
      else offer(WHOLE, end, () => reject(new Error('A failure, as mayFail allows')));
    });
    promise.catch(ignore);
    return promise;
  }

  return { add, moves: () => ([] as Move[]).concat(...pending) };
}
