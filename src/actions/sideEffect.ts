import type { AsyncRequest, Task } from './shapes.js';

/** The store's `dispatch` as a side effect sees it. A thunk needs redux-thunk in the store. */
export interface ContextDispatch {
  <Action extends { type: string }>(action: Action): Action;
  <Result>(request: AsyncRequest<Result>): Task<Result>;
  <Returned>(thunk: (...args: never[]) => Returned): Returned;
}

/** The second argument of a side effect. */
export interface SideEffectContext<State = unknown, Extra = unknown, Progress = unknown> {
  /** Aborts when the call is cancelled or this attempt times out. */
  readonly signal: AbortSignal;
  readonly dispatch: ContextDispatch;
  readonly getState: () => State;
  /** The `extra` given to `createSpudMiddleware`. */
  readonly extra: Extra;
  /** The call's id, the same for each attempt. In an outbox it is a UUID, fit for an idempotency key. */
  readonly requestId: string;
  /** Which attempt this is, counting from 1. */
  readonly attempt: number;
  /** Dispatches a `progress` event. Does nothing once this attempt is over. */
  readonly progress: (value: Progress) => void;
}

/** Declared as a method, so that a side effect may annotate its context with narrower types. */
export type AnySideEffect<State = unknown, Extra = unknown> = {
  run(params: never, context: SideEffectContext<State, Extra>): unknown;
}['run'];

export type ResultOf<Effect> = Effect extends (...args: never) => infer Returned
  ? Awaited<Returned>
  : never;

export type ProgressOf<Effect> = Effect extends (params: never, context: infer Context) => unknown
  ? Context extends { progress: (value: infer Progress) => void }
    ? Progress
    : unknown
  : unknown;
