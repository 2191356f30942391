import { assertType, checkOptions } from '../checks/check.js';
import { A_NAME, AN_OBJECT, type Rule } from '../checks/rules.js';
import type { SerializedError } from '../errors/serializeError.js';
import type { ParamsOf } from '../plain/creator.js';
import { buildAsyncAction, type AsyncAction, type MappedAsyncAction } from './asyncAction.js';
import { DEFAULT_SUFFIXES, type DefaultSuffixes, type Suffixes, type Traits } from './lifecycle.js';
import type { Definition } from './link.js';
import { OPTION_RULES, type AnyGuess, type AsyncActionOptions, type GuessFor } from './options.js';
import type { AnySideEffect, ProgressOf, ResultOf } from './sideEffect.js';

/** What `withTypes` can say about a side effect's context. */
export interface ContextTypes {
  state?: unknown;
  extra?: unknown;
}

/** What `withDefaults` has fixed, as far as types can tell. */
export interface Defaults<
  Prefix extends string = string,
  Names extends Suffixes = Suffixes,
  Failure = unknown,
  KeepData extends boolean = boolean,
> {
  prefix: Prefix;
  suffixes: Names;
  error: Failure;
  keepData: KeepData;
}

/** The async action that a side effect and its options give. */
export type InferredAsyncAction<
  Type extends string,
  Effect,
  Failure,
  KeepData,
  Names extends Suffixes,
  Carried = never,
> = [Carried] extends [never]
  ? AsyncAction<
      Type,
      ParamsOf<Effect>,
      ResultOf<Effect>,
      Failure,
      Traits<KeepData extends false ? undefined : ResultOf<Effect>, ProgressOf<Effect>, Names>
    >
  : MappedAsyncAction<
      Type,
      ParamsOf<Effect>,
      Carried,
      ResultOf<Effect>,
      Failure,
      Traits<KeepData extends false ? undefined : ResultOf<Effect>, ProgressOf<Effect>, Names>
    >;

/** What a default `mapParams` makes. */
type CarriedBy<Fixed> = Fixed extends { carried: infer Carried } ? Carried : never;

/** The result that a value of the `optimistic` option guesses. */
type GuessOf<Option> = Option extends true
  ? undefined
  : Option extends (...args: never) => infer Guessed
    ? Guessed
    : never;

/** The options may be left out, unless the default guess is no `Result` and must be replaced. */
type OptionsArgs<Options, DefaultGuess, Result> = [DefaultGuess] extends [never]
  ? [options?: Options]
  : [DefaultGuess] extends [Result]
    ? [options?: Options]
    : [options: Options & { optimistic: unknown }];

export interface CreateAsyncAction<
  Types extends ContextTypes = ContextTypes,
  Fixed extends Defaults = Defaults<'', DefaultSuffixes, SerializedError, true>,
  DefaultGuess = never,
> {
  <
    Type extends string,
    Effect extends AnySideEffect<Types['state'], Types['extra']>,
    Failure = Fixed['error'],
    KeepData extends boolean = Fixed['keepData'],
    Carried = CarriedBy<Fixed>,
  >(
    type: Type,
    // The second member lets the context's type reach a function inside an adapter.
    sideEffect: Effect | AnySideEffect<Types['state'], Types['extra']>,
    ...options: OptionsArgs<
      AsyncActionOptions<
        ParamsOf<Effect>,
        Failure,
        KeepData,
        Types['state'],
        Types['extra'],
        Carried,
        GuessFor<Effect>
      >,
      DefaultGuess,
      ResultOf<Effect>
    >
  ): InferredAsyncAction<
    `${Fixed['prefix']}${Type}`,
    Effect,
    Failure,
    KeepData,
    Fixed['suffixes'],
    Carried
  >;

  /**
   * The same function, with `getState` and `extra` typed.
   *
   * @example
   * const createAppAction = createAsyncAction.withTypes<{ state: RootState; extra: Api }>();
   */
  withTypes<Added extends ContextTypes>(): CreateAsyncAction<Types & Added, Fixed, DefaultGuess>;

  /**
   * The same function, with a type prefix, other suffixes, or default options.
   *
   * @example
   * const createUserAction = createAsyncAction.withDefaults({ prefix: 'users', timeout: 5000 });
   */
  withDefaults<
    Prefix extends string = never,
    const Names extends { [Name in keyof Suffixes]?: string | undefined } = object,
    Params = unknown,
    Failure = Fixed['error'],
    KeepData extends boolean = Fixed['keepData'],
    Carried = CarriedBy<Fixed>,
    Optimistic = unknown,
  >(
    defaults: AsyncActionOptions<
      Params,
      Failure,
      KeepData,
      Types['state'],
      Types['extra'],
      Carried,
      AnyGuess
    > & {
      optimistic?: Optimistic;
      prefix?: Prefix;
      suffixes?: Names;
    },
  ): CreateAsyncAction<
    Types,
    Defaults<
      [Prefix] extends [never] ? Fixed['prefix'] : `${Fixed['prefix']}${Prefix}/`,
      [keyof Names] extends [never]
        ? Fixed['suffixes']
        : {
            [Name in keyof Suffixes]: Names extends Record<Name, infer Suffix extends string>
              ? Suffix
              : Fixed['suffixes'][Name];
          },
      Failure,
      KeepData
    > &
      ([Carried] extends [never] ? unknown : { carried: Carried }),
    boolean extends Optimistic ? DefaultGuess : GuessOf<Optimistic>
  >;
}

type GivenDefaults = AsyncActionOptions & { prefix?: string; suffixes?: Partial<Suffixes> };

function mergeSuffixes(base: Suffixes, given: Partial<Suffixes> = {}): Suffixes {
  const merged = { ...base };
  const rules: Record<string, Rule> = {};
  for (const phase of Object.keys(base) as (keyof Suffixes)[]) {
    merged[phase] = given[phase] ?? base[phase];
    rules[phase] = (suffix) =>
      Object.values(merged).filter((other) => other === suffix).length > 1
        ? 'unique'
        : A_NAME(suffix);
  }
  checkOptions(given, rules, '"suffixes"');
  return merged;
}

function createFactory(prefix: string, suffixes: Suffixes, defaults: AsyncActionOptions): object {
  function create(
    type: string,
    sideEffect: Definition['sideEffect'],
    options: AsyncActionOptions = {},
  ): object {
    assertType(type);
    checkOptions(options, OPTION_RULES, prefix + type);
    return buildAsyncAction(prefix + type, sideEffect, { ...defaults, ...options }, suffixes);
  }

  function withDefaults(given: GivenDefaults): object {
    const rules = { ...OPTION_RULES, prefix: A_NAME, suffixes: AN_OBJECT };
    checkOptions(given, rules, 'withDefaults');
    return createFactory(
      given.prefix ? `${prefix}${given.prefix}/` : prefix,
      mergeSuffixes(suffixes, given.suffixes),
      { ...defaults, ...given },
    );
  }

  return Object.assign(create, { withDefaults, withTypes: () => create });
}

/**
 * Defines async work. `dispatch(x(params))` runs it, and dispatches `x.started`, then one of
 * `x.done`, `x.failed` and `x.cancelled`.
 *
 * @example
 * const fetchUser = createAsyncAction('users/fetch', (id: number, { signal }) => api.user(id, signal));
 * const user = await store.dispatch(fetchUser(7));
 */
export const createAsyncAction = /* @__PURE__ */ createFactory(
  '',
  DEFAULT_SUFFIXES,
  {},
) as CreateAsyncAction;
