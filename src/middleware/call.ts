import type { Definition } from '../actions/link.js';
import type { Meta, Settled, Task } from '../actions/shapes.js';
import type { List, ListNode } from './list.js';
import type { Runtime } from './runtime.js';

/** The calls of one type in one store. */
export interface Group {
  identity: unknown;
  warned: boolean;
  lanes: Map<string | undefined, Lane>;
  inFlight: number;
  running: number;
  /** Calls that wait only for a place under `limit`. */
  line: List<Call>;
  isAdvancing: boolean;
}

/** The calls of one key, oldest first. A call stays here until its ending is dispatched. */
export interface Lane {
  calls: List<Call>;
  inFlight: number;
  /** The `order` of the newest call that is done or has failed. */
  newestOutcome: number;
}

/** A call only moves forward through these, and may skip any. */
export type Stage = 'new' | 'delayed' | 'scheduled' | 'running' | 'ended';

/** One `started` and its ending. */
export interface Call {
  runtime: Runtime;
  definition: Definition;
  group: Group;
  lane: Lane;
  params: unknown;
  meta: Meta;
  key: string | undefined;
  requestId: string;
  order: number;
  stage: Stage;
  /** Whether `started` has been dispatched. */
  isAnnounced: boolean;
  resetsAtEnd: boolean;
  /** Set when the call is about to be cancelled among others, and so must not begin. */
  doomReason: string | undefined;
  /** More than one under `join`. */
  callers: Caller[];
  laneNode: ListNode<Call> | undefined;
  lineNode: ListNode<Call> | undefined;
  attempt: Attempt | undefined;
  /** The debounce, the timeout or the back-off: no two of them run together. */
  timer: ReturnType<typeof setTimeout> | undefined;
}

/** One run of the side effect. */
export interface Attempt {
  /** Made when `signal` is first read, since it costs more than the rest of a call. */
  controller: AbortController | undefined;
  abortError: Error | undefined;
}

/** One dispatched request, and the task that it got. */
export interface Caller {
  task: Task<unknown>;
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
  signal: AbortSignal | undefined;
  onAbort: (() => void) | undefined;
  outcome: Settled<unknown> | undefined;
}
