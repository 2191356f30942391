import { A_SIGNAL, AN_OBJECT, checkOptions, type Rule } from '../errors/checkOptions.js';
import { assertFunction } from '../errors/mistake.js';
import type { SerializedError } from '../errors/serializeError.js';
import {
  addCreators,
  buildSpudMeta,
  keyOfParams,
  type DefaultSuffixes,
  type Lifecycle,
  type PayloadCreator,
  type PhaseAction,
  type Suffixes,
  type Traits,
} from './eventCreators.js';
import type { Key } from './key.js';
import { LINK, type Definition, type RequestLink } from './link.js';
import { withType, type Creator, type InputArgs } from './matchable.js';
import type { AsyncActionOptions } from './options.js';
import type { AsyncRequest, CallOptions, SpudAction } from './shapes.js';

/** The arguments of a request. */
export type RequestArgs<Params> = InputArgs<Params, [call: CallOptions]>;

/** A request creator, with the creators of its events and commands. */
export interface AsyncAction<
  Type extends string,
  Params,
  Result,
  Failure = SerializedError,
  Own extends Traits = Traits<Result, unknown, DefaultSuffixes>,
> extends Lifecycle<Type, Params, Result, Failure, Own> {
  /** Makes a request. Dispatching it runs the side effect and returns a task. */
  (...args: RequestArgs<Params>): AsyncRequest<Result, Params>;
  /** Makes a request that is followed by `reset` when its call ends. */
  readonly cycle: (...args: RequestArgs<Params>) => AsyncRequest<Result, Params>;
  /** Makes a request typed as a plain action, for sagas, epics and an untyped `dispatch`. */
  readonly request: Creator<SpudAction<Type, Params, 'request'>, RequestArgs<Params>>;
  /** Cancels this action's calls, or those of one key. */
  readonly cancel: PayloadCreator<
    PhaseAction<Type, Own, 'cancel', { key?: Key | undefined } | undefined>
  >;
}

const CALL_RULES: Record<keyof CallOptions, Rule> = { signal: A_SIGNAL, meta: AN_OBJECT };

function requestCreator(definition: Definition, phase: 'request' | 'cycle') {
  const { type, options } = definition;
  return (params: unknown, call?: CallOptions): SpudAction & { [LINK]: RequestLink } => {
    if (call !== undefined) checkOptions(call, CALL_RULES, `a call of ${type}`);
    const spud = buildSpudMeta(type, phase, keyOfParams(params, type, options), options);
    return {
      type,
      payload: params,
      meta: { ...options.meta, ...call?.meta, spud },
      [LINK]: { definition, signal: call?.signal },
    };
  };
}

/** Builds an async action from a type and options that are already checked. */
export function buildAsyncAction(
  type: string,
  sideEffect: Definition['sideEffect'],
  options: AsyncActionOptions,
  suffixes: Suffixes,
  identity: unknown = {},
): object {
  assertFunction(sideEffect, `the side effect of ${type}`);
  const types = Object.fromEntries(
    Object.entries(suffixes).map(([phase, suffix]) => [phase, type + suffix]),
  ) as Suffixes;
  const definition: Definition = { type, types, sideEffect, options, identity };
  const action = Object.assign(requestCreator(definition, 'request'), {
    cycle: requestCreator(definition, 'cycle'),
    request: withType(requestCreator(definition, 'request'), type),
  });
  return addCreators(action, type, suffixes, options);
}
