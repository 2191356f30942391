import { assertType, checkOptions, tagOf } from '../checks/check.js';
import { A_FUNCTION, isRecord, type Rule } from '../checks/rules.js';
import {
  A_META,
  withPrefixes,
  withType,
  type Creator,
  type InputArgs,
  type Meta,
} from './creator.js';

/** A Flux Standard Action made by `createAction`. */
export type PlainAction<Type extends string = string, Payload = unknown, OwnMeta = never> = {
  type: Type;
  payload: Payload;
  error?: boolean;
} & ([OwnMeta] extends [never] ? { meta?: Meta } : { meta: OwnMeta & Meta });

/** Makes plain actions from an input and an optional `meta`. */
export type PlainCreator<
  Type extends string = string,
  Input = void,
  Payload = Input,
  OwnMeta = never,
> = Creator<PlainAction<Type, Payload, OwnMeta>, InputArgs<Input, [meta: Meta | null]>>;

export interface PlainActionOptions<Input = unknown, Payload = unknown, OwnMeta = Meta> {
  /** Computes the payload. Without it, the input is the payload. */
  payload?: ((input: Input) => Payload) | undefined;
  /** Common to every action, or computed from the input. The caller's `meta` goes over it. */
  meta?: ((input: Input) => OwnMeta) | OwnMeta | null | undefined;
  /** Whether to set `error: true`. By default, when the payload is an `Error`. */
  isError?: boolean | ((payload: Payload) => boolean) | undefined;
}

export interface CreateAction<Prefix extends string = ''> {
  <Input = void, Type extends string = string, Payload = Input, OwnMeta extends object = never>(
    type: Type,
    options?: PlainActionOptions<Input, Payload, OwnMeta>,
  ): PlainCreator<`${Prefix}${Type}`, Input, Payload, OwnMeta>;

  /**
   * The same function, with `prefix/` before every type.
   *
   * @example
   * const createBirdAction = createAction.withDefaults({ prefix: 'birds' });
   */
  withDefaults<Added extends string>(defaults: {
    prefix: Added;
  }): CreateAction<`${Prefix}${Added}/`>;
}

const RULES: Record<keyof PlainActionOptions, Rule> = {
  payload: A_FUNCTION,
  meta: (value) => typeof value === 'function' || A_META(value),
  isError: (value) => typeof value === 'boolean' || A_FUNCTION(value),
};

const isAnError = (payload: unknown): boolean =>
  payload instanceof Error || tagOf(payload) === '[object Error]';

function buildCreator(prefix: string, type: string, options: PlainActionOptions = {}): object {
  assertType(type);
  checkOptions(options, RULES, type);
  const { payload: toPayload, meta, isError = isAnError } = options;
  return withType((input: unknown, callMeta?: Meta | null) => {
    const action: Partial<PlainAction> = { type: prefix + type };
    const payload = toPayload ? toPayload(input) : input;
    const ownMeta = typeof meta === 'function' ? meta(input) : meta;
    if (payload !== undefined) action.payload = payload;
    // `map(creator)` passes an index as `callMeta`.
    if (ownMeta || isRecord(callMeta)) action.meta = { ...ownMeta, ...callMeta };
    if (typeof isError === 'function' ? isError(payload) : isError) action.error = true;
    return action;
  }, prefix + type);
}

/**
 * Defines a plain Flux Standard Action.
 *
 * @example
 * const select = createAction<number>('select');
 * const rename = createAction('rename', { payload: (name: string) => name.trim() });
 */
export const createAction = /* @__PURE__ */ withPrefixes(buildCreator) as CreateAction;
