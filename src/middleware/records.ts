// The middleware's records. They point at one another, so they share a file.
import type { Definition, RequestLink } from '../actions/link.js';
import type { EndingPhase, SpudAction, Task } from '../actions/shapes.js';
import type { Gate, Ticket } from '../scheduling/gate.js';
import type { Group, Lane } from '../scheduling/lane.js';
import type { List } from '../scheduling/list.js';
import type { Effect, Mode } from '../scheduling/modes.js';
import type { Host, StopTimer } from './host.js';

/** All that the middleware knows about one store. */
export interface Runtime extends Host {
  id: string;
  groups: Map<string, Group<Call>>;
  /** Only scopes that have a call in flight. */
  scopes: Map<string, Gate<Call>>;
  requestCount: number;
  /** Above zero while `clearAll` is cancelling calls. */
  clearing: number;
  /** The seam for listeners. Only stores that have had one pay for it. */
  hub?: ListenerHub;
  /** The seam for calls that wait for calls. Only stores that have run one pay for it. */
  supervisor?: Supervisor;
  /** The types of the actions that `withRecovery` is running. */
  recovering?: Set<string>;
}

/** Hears the moments of a call's life at which its parents or children matter. */
export interface Supervisor {
  /** A request has arrived. Settling its task refuses it. */
  onRequest: (caller: Caller, link: SentLink) => void;
  /** The same, just before the request has its effect on a call in flight. */
  onOverlap: (caller: Caller, newest: Call, effect: Effect) => void;
  /** A call cannot begin until it gets a place. */
  onWait: (call: Call) => void;
  /** These calls are about to be cancelled, one after another. */
  onCancelling: (calls: Call[], reason: string) => void;
  /** An attempt has thrown. Cancelling its call prevents the failure. */
  onThrow: (attempt: Attempt, thrown: unknown) => void;
  /** An attempt is over, and its call's ending is not yet dispatched. May come twice. */
  onClose: (attempt: Attempt) => void;
  /** A call has ended, and is about to free its places. */
  onLeave: (call: Call) => void;
  /** Whether `onError` has already heard this of a child. */
  isReported: (call: Call, thrown: unknown) => boolean;
}

export interface ListenerHub {
  /** None of these may throw. */
  listeners: Set<(action: { type: string }) => void>;
  /** Passes an action on to the reducers, and then to the listeners. */
  forward: (action: unknown, next: (action: unknown) => unknown) => unknown;
}

/** A request's link, with what a context has added on the way to the middleware. */
export interface SentLink extends RequestLink {
  /** The attempt through whose context it was dispatched. */
  origin?: Attempt;
  /** The workflow that it is a child of. Only the supervisor looks inside. */
  parent?: object;
  /** In place of the action's own. */
  mode?: Mode;
}

/** One dispatched request, and the task that it got. */
export interface Caller {
  type: string;
  task: { -readonly [Name in keyof Task<unknown>]: Task<unknown>[Name] };
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
  /** The call that it started or joined. */
  call: Call | undefined;
  /** The attempt through whose context it came, until the task settles. */
  origin: Attempt | undefined;
  isCycle: boolean;
  signal: AbortSignal | undefined;
  stopListening: (() => void) | undefined;
  ending: EndingPhase | undefined;
}

/** One `started` and its ending. */
export interface Call {
  runtime: Runtime;
  definition: Definition;
  group: Group<Call>;
  lane: Lane<Call>;
  /** Its place in `lane.calls`, until its ending is dispatched. */
  node: List<Call> | undefined;
  /** The params as the side effect gets them. */
  input: unknown;
  /** The params as events carry them. */
  params: unknown;
  meta: SpudAction['meta'];
  key: string | undefined;
  scope: string | undefined;
  requestId: string;
  order: number;
  /** More than one under `join`. */
  callers: Caller[];
  /** How many of them have not withdrawn. */
  remaining: number;
  /** Only moves forward. It waits for its turn when `queued`, and for a place when `limited`. */
  stage: 'delayed' | 'queued' | 'limited' | 'running';
  /** How far its `started` has got. */
  announcement: 'due' | 'underway' | 'made';
  tickets: Ticket<Call>[];
  /** The latest one. */
  attempt: Attempt | undefined;
  /** For the debounce, the timeout or the back-off: no two of them run together. */
  stopTimer: StopTimer | undefined;
  ending: Ending | undefined;
  /** Whether `clearAll` cancelled it. Its contexts then start no more calls. */
  isCleared: boolean;
  /** Whether it dispatched `clearAll` itself, which exempts it from that rule. */
  hasCleared: boolean;
}

/** A signal that is made when it is first needed, since it costs more than the rest of a call. */
export interface LazySignal {
  controller: AbortController | undefined;
  abortError: Error | undefined;
}

/** One run of a side effect. */
export interface Attempt extends LazySignal {
  call: Call;
  number: number;
  isOver: boolean;
}

export interface Ending {
  phase: EndingPhase;
  /** What the tasks settle with: the result, the thrown value or the `AbortError`. */
  value: unknown;
  payload: unknown;
}

/** The newest call of a lane, unless it is ending. */
export function newestIn(lane: Lane<Call>): Call | undefined {
  const call = lane.calls.previous.item;
  return call?.ending ? undefined : call;
}
