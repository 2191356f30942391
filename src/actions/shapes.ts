import type { Meta } from '../plain/creator.js';

export type EndingPhase = 'done' | 'failed' | 'cancelled';

export type EventPhase = 'started' | 'progress' | EndingPhase;

/** The name of the creator that made an action. */
export type Phase =
  EventPhase | 'request' | 'cycle' | 'reset' | 'cancel' | 'cancelAll' | 'clearAll' | 'abandoned';

/** What the library says about an action, at `action.meta.spud`. */
export interface SpudMeta<ActionPhase extends Phase = Phase> {
  /** The async action's type, without a suffix. */
  type: string;
  phase: ActionPhase;
  /** The call that an event belongs to. Events made by hand have none. */
  requestId?: string;
  /** The `requestId` of the workflow that started this call. */
  parentId?: string;
  key?: string;
  /** This event is out of date, say because a newer call has already ended. A reducer may skip it. */
  stale?: boolean;
  /** On a call's ending: how many calls of its type and key are still in flight. */
  pending?: number;
  /** On a call's ending: how many calls of its type are still in flight, across keys. */
  pendingInType?: number;
  /** `false` where the status must not store a result. */
  keepData?: boolean;
  /** On the `started` of an optimistic call, and on the `cancelled` of a call that it supersedes. */
  guess?: Guess;
  /** On a `cancelled` with the reason `'elsewhere'`: the `done` or `failed` that the call had in another tab. */
  ending?: SpudAction;
  /** The `requestId` of each call whose guess goes with this action, ahead of its own ending. */
  dropped?: string[];
  /** On the `done` that shows a guess. Unlike `meta.optimistic`, it is never an app's own field. */
  pretend?: true;
}

/** What `withOptimisticUpdates` shows while a call is in flight. */
export interface Guess {
  /** A newer call's guess has a higher one, and is applied later. */
  order: number;
  /** The call's `done`, with the guessed result. */
  done: SpudAction;
}

/** The key of the root state under which `withOptimisticUpdates` keeps the guesses that show. */
export const GUESSES = '@@redux-spud/guesses';

/** A Flux Standard Action made by an async action's creators. */
export type SpudAction<
  Type extends string = string,
  Payload = unknown,
  ActionPhase extends Phase = Phase,
> = {
  type: Type;
  payload: Payload;
  meta: {
    spud: SpudMeta<ActionPhase>;
    /** `true` on the pretend `done` that shows a guess. */
    optimistic?: ActionPhase extends 'done' ? boolean | undefined : unknown;
    [field: string]: unknown;
  };
};

/**
 * What `x(params)` returns. `type` is always there, but is typed as optional: Redux's own
 * `dispatch` overload would take a plain action first, and the result's type would be lost.
 */
export interface AsyncRequest<Result = unknown, Params = unknown> {
  type?: string & {
    'Fix: use typeof store.dispatch, or dispatch x.request(params). Cast a test middleware as SpudMiddleware'?: never;
  };
  payload: Params;
  meta: { spud: SpudMeta<'request' | 'cycle'>; [field: string]: unknown };
  /** Exists in the types only. */
  readonly '~result'?: [Result];
}

/** The second argument of a request. */
export interface CallOptions {
  /** Cancels the call when it aborts. */
  signal?: AbortSignal | undefined;
  /** Added to the `meta` of the call's events. */
  meta?: Meta | null | undefined;
  /** This call's own delay, in place of the action's. With `0` it is not delayed. */
  debounce?: number | undefined;
}

/** How a task ended. `error` is the very value that was thrown. */
export type Settled<Result> =
  | { status: 'success'; result: Result }
  | { status: 'error'; error: unknown }
  | { status: 'cancelled'; reason: string };

/** What dispatching a request returns: a promise of the result. It rejects on a failure or a cancellation. */
export interface Task<Result> extends Promise<Result> {
  /** The same as `meta.spud.requestId` on the call's events. */
  readonly requestId: string;
  /** Aborts the side effect's signal, and dispatches `cancelled`. Does nothing once the call has ended. */
  readonly cancel: (reason?: string) => void;
  /** Resolves however the task ends, and never rejects. */
  readonly settled: () => Promise<Settled<Result>>;
}

/** What `spudMiddleware` adds to a store's `dispatch`. */
export type SpudDispatch = <Result>(request: AsyncRequest<Result>) => Task<Result>;

/** What an action carries only where its options call for it. */
export interface Extras {
  key?: string | undefined;
  meta?: Meta | null | undefined;
  keepData?: boolean | undefined;
}

/** Leaves out what is `undefined`, so that an action equals its JSON round trip. */
export function buildAction(
  type: string,
  payload: unknown,
  spud: SpudMeta,
  { key, meta: ownMeta, keepData }: Extras = {},
): SpudAction {
  const meta = ownMeta ? { ...ownMeta, spud } : { spud };
  const action: Partial<SpudAction> & { error?: true } =
    payload === undefined ? { type, meta } : { type, payload, meta };
  if (key !== undefined) spud.key = key;
  if (keepData === false) spud.keepData = false;
  if (spud.phase === 'failed') action.error = true;
  return action as SpudAction;
}
