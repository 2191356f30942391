import type { Definition } from '../actions/link.js';
import type { Meta } from '../actions/shapes.js';
import type { Caller } from './caller.js';
import type { Lane } from './lane.js';
import type { List } from './list.js';
import type { Runtime } from './runtime.js';

/** One `started` and its ending. */
export interface Call {
  runtime: Runtime;
  definition: Definition;
  group: Lane<Call>;
  lane: Lane<Call>;
  /** Its place in `lane.calls`. */
  node: List<Call> | undefined;
  params: unknown;
  meta: Meta;
  key: string | undefined;
  requestId: string;
  order: number;
  /** Only moves forward, and may skip any. */
  stage: 'delayed' | 'waiting' | 'running' | 'ended';
  /** Whether `started` has been dispatched. */
  isAnnounced: boolean;
  /** More than one under `join`. */
  callers: Caller[];
  /** What to do after the ending, to free the places that it holds or waits for. */
  cleanups: (() => void)[];
  /** Gives the controller of the attempt that is running, and also identifies that attempt. */
  getController: (() => AbortController) | undefined;
  /** The debounce, the timeout or the back-off: no two of them run together. */
  timer: ReturnType<typeof setTimeout> | undefined;
}

export const hasEnded = (call: Call): boolean => call.stage === 'ended';

/** Stops the call's timer and drops whatever its attempt still does. An error aborts the signal. */
export function closeAttempt(call: Call, abortError?: unknown): void {
  const { getController, timer } = call;
  call.getController = undefined;
  if (timer !== undefined) clearTimeout(timer);
  if (abortError) getController?.().abort(abortError);
}
