import { guarded } from '../checks/guarded.js';

/** What every creator has beside its call signature. */
export interface Matchable<Action extends { type: string }> {
  readonly type: Action['type'];
  /** A type guard for this creator's actions. It is bound, and never throws. */
  readonly match: (action: unknown) => action is Action;
  toString(): Action['type'];
}

/** A function that makes one type of action. */
export interface Creator<
  Action extends { type: string },
  Args extends unknown[],
> extends Matchable<Action> {
  (...args: Args): Action;
}

/** Arguments that start with `Input`, which may be left out when it can be `undefined`. */
export type InputArgs<Input, Rest extends unknown[] = []> = undefined extends Input
  ? [input?: Input, ...rest: Partial<Rest>]
  : [input: Input, ...rest: Partial<Rest>];

/** A function's first parameter: `void` when it takes none, or leaves it unannotated. */
export type ParamsOf<Effect> = Effect extends (...args: infer Args) => unknown
  ? Args extends []
    ? void
    : [Args[0]] extends [never]
      ? void
      : Args[0]
  : never;

/** The type string of an action, or `undefined` for anything else. */
export function typeOf(action: unknown): unknown {
  return guarded(() =>
    typeof action === 'object' ? (action as { type?: unknown } | null)?.type : undefined,
  );
}

export function withType<Target extends object>(
  target: Target,
  type: string,
  match = (action: unknown): boolean => typeOf(action) === type,
): Target & Matchable<{ type: string }> {
  return Object.assign(target, { type, match, toString: () => type }) as Target &
    Matchable<{ type: string }>;
}
