import { assertFunction, checkOptions, synchronous } from '../checks/check.js';
import { A_SIGNAL, A_TIME, type Rule } from '../checks/rules.js';
import type { SerializedError } from '../errors/serializeError.js';
import { A_META, withType, type Creator, type InputArgs } from '../plain/creator.js';
import {
  addCreators,
  type DefaultSuffixes,
  type Lifecycle,
  type PayloadCreator,
  type PhaseAction,
  type Suffixes,
  type Traits,
} from './lifecycle.js';
import { LINK, OWNER, type Definition, type RequestLink } from './link.js';
import { keyOfParams, type AsyncActionOptions, type Key } from './options.js';
import { buildAction, type AsyncRequest, type CallOptions, type SpudAction } from './shapes.js';

/** The arguments of a request. */
export type RequestArgs<Params> = InputArgs<Params, [call: CallOptions]>;

/** An async action whose actions carry what `mapParams` made, in place of its params. */
export interface MappedAsyncAction<
  Type extends string,
  Params,
  Carried,
  Result,
  Failure = SerializedError,
  Own extends Traits = Traits<Result, unknown, DefaultSuffixes>,
> extends Lifecycle<Type, Carried, Result, Failure, Own> {
  /** Makes a request. Dispatching it runs the side effect and returns a task. */
  (...args: RequestArgs<Params>): AsyncRequest<Result, Carried>;
  /** Makes a request that is followed by `reset` when its call ends. */
  readonly cycle: (...args: RequestArgs<Params>) => AsyncRequest<Result, Carried>;
  /** Makes a request typed as a plain action, for sagas, epics and an untyped `dispatch`. */
  readonly request: Creator<SpudAction<Type, Carried, 'request'>, RequestArgs<Params>>;
  /** Cancels this action's calls, or those of one key. */
  readonly cancel: PayloadCreator<
    PhaseAction<Type, Own, 'cancel', { key?: Key | undefined } | undefined>
  >;
  /** Exists in the types only. */
  readonly '~params'?: [Params];
}

/** What `createAsyncAction` returns. Dispatch `x(params)` to run it, and handle `x.done` in a reducer. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- An alias would lose its name.
export interface AsyncAction<
  Type extends string,
  Params,
  Result,
  Failure = SerializedError,
  Own extends Traits = Traits<Result, unknown, DefaultSuffixes>,
> extends MappedAsyncAction<Type, Params, Params, Result, Failure, Own> {}

const CALL_RULES: Record<keyof CallOptions, Rule> = {
  signal: A_SIGNAL,
  meta: A_META,
  debounce: A_TIME,
};

/** Builds an async action from a type and options that are already checked. */
export function buildAsyncAction(
  type: string,
  sideEffect: Definition['sideEffect'],
  options: AsyncActionOptions,
  suffixes: Suffixes,
  identity: unknown = {},
): object {
  assertFunction(sideEffect, `the side effect of ${type}`);

  function requestCreator(phase: 'request' | 'cycle') {
    return (params: unknown, call?: CallOptions): SpudAction => {
      if (call !== undefined) checkOptions(call, CALL_RULES, `a call of ${type}`);
      const { mapParams } = options;
      const key = keyOfParams(params, type, options);
      const meta = call?.meta ? { ...options.meta, ...call.meta } : options.meta;
      const request: SpudAction & { [LINK]?: RequestLink } = buildAction(
        type,
        mapParams ? synchronous(mapParams(params), 'mapParams') : params,
        { type, phase },
        { key, meta },
      );
      request[LINK] = {
        definition,
        signal: call?.signal,
        debounce: call?.debounce === 0 ? undefined : (call?.debounce ?? options.debounce),
        scope: keyOfParams(params, type, options, 'scope'),
        readParams: mapParams && (() => params),
      };
      return request;
    };
  }

  const creators = addCreators(requestCreator('request'), type, suffixes, options);
  const definition = { type, creators, sideEffect, options, identity } as unknown as Definition;
  return Object.assign(creators, {
    [OWNER]: definition,
    cycle: requestCreator('cycle'),
    request: withType(requestCreator('request'), type),
  });
}
