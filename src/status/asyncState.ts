import type { SerializedError } from '../errors/serializeError.js';

/** The four statuses, by name. */
export const AsyncStatus = {
  Idle: 'idle',
  Waiting: 'waiting',
  Success: 'success',
  Error: 'error',
} as const;

export type AsyncStatus = (typeof AsyncStatus)[keyof typeof AsyncStatus];

/** The state of one async action, or of one of its keys. It narrows by `status`. */
export type AsyncState<Data = unknown, Failure = SerializedError, Progress = unknown> =
  | { status: 'idle'; data?: Data; error?: undefined; progress?: undefined }
  | { status: 'waiting'; data?: Data; error?: undefined; progress?: Progress }
  | { status: 'success'; data: Data; error?: undefined; progress?: undefined }
  | { status: 'error'; data?: Data; error: Failure; progress?: undefined };

/** What `asyncStatusReducer` holds: a state for each type that has been called. */
export type AsyncStatusState = Record<string, AsyncState<unknown, unknown>>;

/** A state as it is stored. */
export interface StoredState {
  status: AsyncStatus;
  data?: unknown;
  error?: unknown;
  progress?: unknown;
  /** How a call ended while others went on. It is shown if all of those are cancelled. */
  outcome?: Outcome;
}

export interface Outcome {
  status: AsyncStatus;
  error?: unknown;
}

export const IDLE: StoredState = /* @__PURE__ */ Object.freeze({ status: 'idle' });

export const isWaiting = (state: StoredState | undefined): boolean => state?.status === 'waiting';
