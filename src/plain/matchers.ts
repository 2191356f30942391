import { mistake } from '../checks/check.js';
import type { Matchable } from './creator.js';

/** Any action, as a predicate sees it. */
export interface SomeAction {
  type: string;
  [field: string]: unknown;
}

/** A creator, a type guard or a predicate. */
export type Matcher =
  | { readonly match: (action: never) => boolean }
  // Gives an inline predicate its parameter's type. As a method, it accepts a narrower one too.
  | { test(action: SomeAction): boolean }['test']
  // For a predicate that is typed for other actions, such as Redux Toolkit's.
  | CallableFunction;

/** The actions that a matcher accepts. */
export type Matched<Given> = Given extends { readonly match: infer Match }
  ? Matched<Match>
  : Given extends { test(action: unknown): action is infer Action }['test']
    ? Action
    : SomeAction;

/** Every action that a creator, or a tree of creators, can bring to a reducer. */
export type ActionsUnion<Creators> = Creators extends {
  readonly started: unknown;
  readonly reset: unknown;
  readonly match: unknown;
}
  ? Matched<Creators | Creators[keyof Creators & ('reset' | 'cancel')]>
  : Creators extends Matchable<infer Action>
    ? Action
    : Creators extends readonly (infer Item)[]
      ? ActionsUnion<Item>
      : Creators extends object
        ? { [Name in keyof Creators]: ActionsUnion<Creators[Name]> }[keyof Creators]
        : never;

/** The member of a union of actions that has this type. */
export type ActionOfType<Union extends { type: string }, Type extends Union['type']> = Extract<
  Union,
  { type: Type }
>;

export function toPredicate(matcher: unknown): (action: unknown) => boolean {
  const creator = matcher as { match?: (action: unknown) => boolean } | null | undefined;
  // A string has a `match` method too.
  if (typeof matcher !== 'string' && typeof creator?.match === 'function') {
    return creator.match.bind(creator);
  }
  if (typeof matcher === 'function') return matcher as (action: unknown) => boolean;
  throw mistake('the matcher', 'a creator or a predicate', matcher, 'Pass one such as x.done');
}

/**
 * Whether a creator made this action. The same as `creator.match(action)`.
 *
 * @example
 * if (isType(action, select)) console.log(action.payload);
 */
export function isType<Given extends Matcher>(
  action: unknown,
  creator: Given,
): action is Matched<Given> {
  return toPredicate(creator)(action);
}

/**
 * A type guard for the actions of any of these creators.
 *
 * @example
 * const isEnding = isAnyOf(save.done, save.failed, save.cancelled);
 */
export function isAnyOf<Given extends Matcher[]>(
  ...creators: Given
): (action: unknown) => action is Matched<Given[number]> {
  const predicates = creators.map(toPredicate);
  return (action): action is Matched<Given[number]> => predicates.some((test) => test(action));
}
