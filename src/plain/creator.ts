import { checkOptions } from '../checks/check.js';
import { A_NAME, AN_OBJECT, type Rule } from '../checks/rules.js';
import { guarded } from '../checks/untrusted.js';

/** An app's own fields in an action's `meta`. */
export type Meta = Record<string, unknown>;

/** `null` is typescript-fsa's way to say "none". */
export const A_META: Rule = (value) => value === null || AN_OBJECT(value);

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

/** Turns `build` into `create(type, options)`. Each `withDefaults({ prefix })` adds to its prefix. */
export function withPrefixes<Options>(
  build: (prefix: string, type: string, options?: Options) => object,
  prefix = '',
): object {
  function withDefaults(defaults: { prefix: string }): object {
    checkOptions(defaults, { prefix: A_NAME }, 'withDefaults');
    return withPrefixes(build, defaults.prefix ? `${prefix}${defaults.prefix}/` : prefix);
  }

  const create = (type: string, options?: Options): object => build(prefix, type, options);
  return Object.assign(create, { withDefaults });
}
