import { typeOf, withType, type Creator, type InputArgs } from '../plain/creator.js';
import { keyOfParams, toKeyString, type Key, type LifecycleOptions } from './options.js';
import { buildAction, type EventPhase, type Phase, type SpudAction } from './shapes.js';

/** What each creator appends to the async action's type. */
export type Suffixes = Record<EventPhase | 'reset' | 'cancel', string>;

/** An interface, so that a hover shows its name and not its seven fields. */
export interface DefaultSuffixes {
  readonly started: '_STARTED';
  readonly done: '_DONE';
  readonly failed: '_FAILED';
  readonly cancelled: '_CANCELLED';
  readonly progress: '_PROGRESS';
  readonly reset: '_RESET';
  readonly cancel: '_CANCEL';
}

export const DEFAULT_SUFFIXES: DefaultSuffixes = {
  started: '_STARTED',
  done: '_DONE',
  failed: '_FAILED',
  cancelled: '_CANCELLED',
  progress: '_PROGRESS',
  reset: '_RESET',
  cancel: '_CANCEL',
};

/** The types of an async action that seldom differ from their defaults. */
export interface Traits<Data = unknown, Progress = unknown, Names extends Suffixes = Suffixes> {
  /** What the status stores of a result. */
  data: Data;
  progress: Progress;
  suffixes: Names;
}

export interface ResetPayload {
  key?: Key | undefined;
  /** Drops the data too. */
  purge?: boolean | undefined;
}

/** The action of one phase, with the phase's suffix on its type. */
export type PhaseAction<
  Type extends string,
  Own extends Traits,
  Name extends keyof Suffixes,
  Payload,
> = SpudAction<`${Type}${Own['suffixes'][Name]}`, Payload, Name>;

/** A creator whose argument becomes the payload. */
export type PayloadCreator<Action extends SpudAction> = Creator<
  Action,
  InputArgs<Action['payload']>
>;

type VoidFields<Payload> = {
  [Name in keyof Payload]: [Payload[Name]] extends [void] ? Name : never;
}[keyof Payload];

type WithoutVoids<Payload> = [VoidFields<Payload>] extends [never]
  ? never
  : Omit<Payload, VoidFields<Payload>> & Partial<Payload>;

/** The same for a payload with `params`, which may leave out a field that is `void`. */
export type EventCreator<Action extends SpudAction> = Creator<
  Action,
  [input: Action['payload'] | WithoutVoids<Action['payload']>]
>;

/** The event creators of an async action, and `reset`. */
export interface Lifecycle<
  Type extends string,
  Params,
  Result,
  Failure,
  Own extends Traits = Traits<Result, unknown, DefaultSuffixes>,
> {
  readonly type: Type;
  /** Marks the status as waiting, and runs nothing. To do the work, use `dispatch(x(params))`. */
  readonly started: PayloadCreator<PhaseAction<Type, Own, 'started', Params>>;
  /** The call has succeeded. Its payload is `{ params, result }`. */
  readonly done: EventCreator<PhaseAction<Type, Own, 'done', { params: Params; result: Result }>>;
  /** The call has failed. Its payload is `{ params, error }`. */
  readonly failed: EventCreator<
    PhaseAction<Type, Own, 'failed', { params: Params; error: Failure }> & { error: true }
  >;
  /** The call was cancelled, which is no failure. Its payload is `{ params, reason }`. */
  readonly cancelled: EventCreator<
    PhaseAction<Type, Own, 'cancelled', { params: Params; reason: string }>
  >;
  /** The side effect has called `progress`. Its payload is `{ params, progress }`. */
  readonly progress: EventCreator<
    PhaseAction<Type, Own, 'progress', { params: Params; progress: Own['progress'] }>
  >;
  /** Returns the status to idle, unless it is waiting. */
  readonly reset: PayloadCreator<PhaseAction<Type, Own, 'reset', ResetPayload | undefined>>;
  /** Accepts any of the five events. */
  readonly match: (action: unknown) => action is ReturnType<this[EventPhase]>;
  toString(): Type;
  /** Exists in the types only. */
  readonly '~status'?: { data: Own['data']; error: Failure; progress: Own['progress'] };
}

/** Gives `target` its type, a creator for each suffix, and a `match` for the events among them. */
export function addCreators<Target extends object>(
  target: Target,
  type: string,
  suffixes: Partial<Suffixes>,
  options: LifecycleOptions,
): Target {
  const { meta, keepData } = options;
  const eventTypes: unknown[] = [];
  for (const [phase, suffix] of Object.entries(suffixes) as [Phase, string][]) {
    const build = (payload: unknown, key?: string): SpudAction =>
      buildAction(type + suffix, payload, { type, phase }, { key, meta, keepData });
    const createEvent = (payload?: { params?: unknown }): SpudAction =>
      build(payload, keyOfParams(phase === 'started' ? payload : payload?.params, type, options));
    const createCommand = (given?: { key?: unknown }): SpudAction => {
      const payload = unlessDomEvent(given);
      return build(
        payload,
        payload?.key === undefined ? undefined : toKeyString(payload.key, type),
      );
    };

    const isCommand = phase === 'reset' || phase === 'cancel';
    const creator = withType(isCommand ? createCommand : createEvent, type + suffix);
    (target as Record<string, unknown>)[phase] = creator;
    if (!isCommand) eventTypes.push(creator.type);
  }
  return withType(target, type, (action) => eventTypes.includes(typeOf(action)));
}

/** With `onClick={x.reset}`, the argument is a DOM event and no options. Its `key` is not ours. */
export function unlessDomEvent<Options>(options: Options): Options | undefined {
  return (options as { preventDefault?: unknown } | undefined)?.preventDefault
    ? undefined
    : options;
}
