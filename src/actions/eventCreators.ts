import { toKeyString, type Key } from './key.js';
import { typeOf, withType, type Creator, type InputArgs } from './matchable.js';
import type { LifecycleOptions } from './options.js';
import type { EventPhase, Meta, Phase, SpudAction, SpudMeta } from './shapes.js';

/** What each creator appends to the async action's type. */
export type Suffixes = Record<EventPhase | 'reset' | 'cancel', string>;

export const DEFAULT_SUFFIXES = {
  started: '_STARTED',
  done: '_DONE',
  failed: '_FAILED',
  cancelled: '_CANCELLED',
  progress: '_PROGRESS',
  reset: '_RESET',
  cancel: '_CANCEL',
} as const;

export type DefaultSuffixes = typeof DEFAULT_SUFFIXES;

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
  readonly done: PayloadCreator<PhaseAction<Type, Own, 'done', { params: Params; result: Result }>>;
  readonly failed: PayloadCreator<
    PhaseAction<Type, Own, 'failed', { params: Params; error: Failure }> & { error: true }
  >;
  readonly cancelled: PayloadCreator<
    PhaseAction<Type, Own, 'cancelled', { params: Params; reason: string }>
  >;
  readonly progress: PayloadCreator<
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

/** Builds any action of an async action. It has no `undefined` field, so it is plain JSON. */
export function buildAction(
  type: string,
  payload: unknown,
  meta: Meta | undefined,
  spud: SpudMeta,
): SpudAction {
  const fullMeta = meta ? { ...meta, spud } : { spud };
  if (payload === undefined) return { type, meta: fullMeta } as SpudAction;
  const action: SpudAction & { error?: true } = { type, payload, meta: fullMeta };
  if (spud.phase === 'failed') action.error = true;
  return action;
}

export function buildSpudMeta(
  type: string,
  phase: Phase,
  key: string | undefined,
  options: LifecycleOptions,
  requestId?: string,
): SpudMeta {
  const spud: SpudMeta = requestId ? { type, phase, requestId } : { type, phase };
  if (key !== undefined) spud.key = key;
  if (phase === 'done' && options.keepData === false) spud.keepData = false;
  return spud;
}

export function keyOfParams(
  params: unknown,
  type: string,
  { key }: LifecycleOptions,
): string | undefined {
  return key && toKeyString(key(params), type);
}

const isCommand = (phase: string): boolean => phase === 'reset' || phase === 'cancel';

function keyOfPayload(
  phase: Phase,
  payload: unknown,
  type: string,
  options: LifecycleOptions,
): string | undefined {
  const fields = payload as { key?: unknown; params?: unknown } | undefined;
  if (isCommand(phase))
    return fields?.key === undefined ? undefined : toKeyString(fields.key, type);
  return keyOfParams(phase === 'started' ? payload : fields?.params, type, options);
}

/** Gives `target` its type, a creator for each suffix, and a `match` for the events among them. */
export function addCreators<Target extends object>(
  target: Target,
  type: string,
  suffixes: Partial<Suffixes>,
  options: LifecycleOptions,
): Target {
  const eventTypes: unknown[] = [];
  for (const [phase, suffix] of Object.entries(suffixes) as [Phase, string][]) {
    const phaseType = type + suffix;
    const create = (payload: unknown): SpudAction => {
      const key = keyOfPayload(phase, payload, type, options);
      return buildAction(
        phaseType,
        payload,
        options.meta,
        buildSpudMeta(type, phase, key, options),
      );
    };
    (target as Record<string, unknown>)[phase] = withType(create, phaseType);
    if (!isCommand(phase)) eventTypes.push(phaseType);
  }
  return withType(target, type, (action) => eventTypes.includes(typeOf(action)));
}
