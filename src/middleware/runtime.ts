// Every record that the middleware keeps for a store. They point at one another, so they share a file.
import type { Effect, Mode } from '../actions/concurrency.js';
import type { Definition, RequestLink } from '../actions/link.js';
import type { EndingPhase, Guess, SpudAction, Task } from '../actions/shapes.js';
import type { ContextDispatch } from '../actions/sideEffect.js';
import type { Gate, List, Ticket } from './gate.js';

/** Where an error came from. `'store'` is a reducer, a subscriber or another middleware. */
export type ErrorSource = 'sideEffect' | 'store' | 'listener' | 'condition' | 'mapError' | 'retry';

/** Why the library set a timer. */
export type TimerPurpose = 'debounce' | 'maxWait' | 'timeout' | 'retry' | 'waitFor' | 'delay';

export type StopTimer = () => void;

/** The parts of the outside world that a test may replace. */
export interface Seams {
  setTimer: (fire: () => void, time: number, purpose: TimerPurpose, type?: string) => StopTimer;
  /** For the back-off's jitter. */
  random: () => number;
  sideEffectOf: (definition: Definition) => Definition['sideEffect'];
  /** Hears what the outbox catches from the app's functions, which a test may have written. */
  onOutboxError?: (error: unknown) => void;
}

/** All that the middleware knows about one store. */
export interface Runtime extends Seams {
  id: string;
  dispatch: ContextDispatch;
  getState: () => unknown;
  extra: unknown;
  /** Tells the app's `onError`. It never throws. */
  report: (error: unknown, source: ErrorSource, type: string) => void;
  /** The calls in flight, by action type. */
  groups: Map<string, Group>;
  /** Only scopes that have a call in flight. */
  scopes: Map<string, Gate<Call>>;
  requestCount: number;
  /** Above zero while `clearAll` is cancelling calls. */
  clearing: number;
  /** How many times `clearAll` has been dispatched. */
  clearCount: number;
  /** The call whose side effect or ending is dispatching right now. */
  dispatcher?: Call | undefined;
  /** Whether the store has been told that it lacks `withOptimisticUpdates`. */
  hasWarned?: boolean;
  /** Added by the first listener, so that an app without listeners does not bundle it. */
  hub?: ListenerHub;
  /** Added by the first workflow or recovery, for the same reason. */
  supervisor?: Supervisor;
  /** The types of the actions that `withRecovery` is running. */
  recovering?: Set<string>;
}

/** The calls in flight of one action type. */
export interface Group {
  lanes: Map<string | undefined, Lane>;
  /** How many calls are in flight, across keys. */
  size: number;
  /** For `limit`. */
  places: Gate<Call>;
  /** The identity of the first action that used this type, to notice a second one. */
  identity: unknown;
  hasWarned?: boolean;
}

/** The calls in flight of one key. Calls without a key share a lane. */
export interface Lane {
  /** Oldest first. A call stays here until its ending is dispatched. */
  calls: List<Call>;
  size: number;
  /** The `order` of the newest call that is done or has failed. */
  newestOutcome: number;
  /** For modes that take turns. */
  turns?: Gate<Call>;
  /** Stops the `maxWait` timer, which runs while debounced calls keep replacing one another. */
  stopMaxWait?: StopTimer | undefined;
}

/** A request's link, with what was added on its way to the middleware. */
export interface SentLink extends RequestLink {
  /** The attempt through whose context it was dispatched. */
  origin?: Attempt;
  /** The workflow that it is a child of. */
  parent?: Family;
  /** Replaces the action's own `concurrency`. */
  mode?: Mode;
  delivery?: Delivery;
  /** Refuses the request, as if its origin were from before a `clearAll`. */
  isBlocked?: true;
}

/**
 * The seam for the outbox, which puts one into the link of each write. The outbox begins each attempt
 * itself, and brings its retry rule in the link's definition. None of these functions may throw.
 */
export interface Delivery {
  /** In place of a new one. */
  requestId: string;
  /** For a call that belongs before others in flight. */
  order?: number | undefined;
  /** In place of what the action's mode says. */
  effectOn: (newest: Call) => Effect;
  /** The call exists, and has not superseded another yet. */
  onCall: (call: Call) => void;
  /** Something that the call waited for is over: its `started`, debounce, scope or back-off. */
  onReady: () => void;
  /** The call's ending is about to be dispatched. */
  onEnding: (ending: Ending) => void;
}

/** One dispatched request, and the task that it got. */
export interface Caller {
  type: string;
  task: { -readonly [Name in keyof Task<unknown>]: Task<unknown>[Name] };
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
  /** The call that it started or joined. */
  call?: Call;
  /** The attempt through whose context it came, until the task settles. */
  origin: Attempt | undefined;
  signal: AbortSignal | undefined;
  stopListening: (() => void) | undefined;
  ending?: EndingPhase;
  /** The workflows and recovering calls that wait for its task. */
  waiters?: Attempt[] | undefined;
}

/** One `started` and its ending. */
export interface Call {
  runtime: Runtime;
  definition: Definition;
  group: Group;
  lane: Lane;
  /** Its place in `lane.calls`, until its ending is dispatched. */
  node?: List<Call> | undefined;
  /** What the side effect gets. */
  params: unknown;
  /** What events carry: the same, or what `mapParams` made. */
  eventParams: unknown;
  meta: SpudAction['meta'];
  key: string | undefined;
  scope: string | undefined;
  requestId: string;
  /** A newer call has a higher one. */
  order: number;
  /** For an optimistic action. */
  guess?: Guess;
  delivery: Delivery | undefined;
  /** More than one under `join`. One that withdraws is removed, unless it is the last. */
  callers: Set<Caller>;
  /** Whether `reset` follows its ending. */
  isCycle: boolean;
  /** What it waits for: its debounce, its turn in a queue or scope, a place under `limit`, or nothing. */
  stage: 'delayed' | 'queued' | 'limited' | 'running';
  /** How far its `started` has got. */
  startedEvent: 'due' | 'underway' | 'sent';
  tickets: Ticket<Call>[];
  /** The latest one. A call that has none is still waiting. */
  attempt?: Attempt | undefined;
  attemptCount: number;
  /** For the debounce, the timeout or the back-off: no two of them run together. */
  stopTimer?: StopTimer;
  /** Set as soon as it is decided, which is before it is dispatched. */
  ending?: Ending;
}

export interface Ending {
  phase: EndingPhase;
  /** What the tasks settle with: the result, the thrown value or the `AbortError`. */
  value: unknown;
  payload: unknown;
  /**
   * For a call that was done, or failed, in another tab:
   *
   *     const real = { phase: 'done', value: result, payload: { params: call.eventParams, result } };
   *     endCall(call, { ...cancellationOf(call, 'elsewhere'), real });
   *
   * A failure is `{ phase: 'failed', value: thrown, payload: { params, error } }`. The signal aborts,
   * the tasks settle as `real` says, and `onError` hears nothing. The one event is `cancelled`. Its
   * `meta.spud.ending` is the event of `real`, which `withOptimisticUpdates` gives to the reducers
   * instead. Without that wrapper, they get the `cancelled`.
   */
  real?: Ending;
}

/** A signal that is made when it is first needed, since it costs more than the rest of a call. */
export interface LazySignal {
  controller?: AbortController;
  abortError?: Error | undefined;
}

/** One run of a side effect. The optional fields are for workflows. */
export interface Attempt extends LazySignal {
  call: Call;
  isOver?: true;
  /**
   * Once the store's `clearCount` is above this, the attempt's context starts no more calls. It is
   * `Infinity` for an attempt that has succeeded, or that has dispatched `clearAll` itself.
   */
  clearsAllowed: number;
  /** Counted by `isSpinning`. */
  refusals?: number;
  /** More than one where an adapter runs a workflow again, or inside another. */
  families?: Family[];
  /** The tasks that it waits for. */
  awaits?: Set<Caller>;
  rejections?: Rejections;
  /** The outbox's writes that have outlived a workflow of this attempt, or of a descendant. */
  leftWrites?: Set<Caller>;
}

/** One run of a workflow, and what belongs to it. */
export interface Family extends LazySignal {
  type: string;
  /** A context made by hand has none. */
  attempt: Attempt | undefined;
  children: Set<Caller>;
  /** The function that it runs. */
  steps?: unknown;
  /** Why its children are cancelled. Once it has a reason, it dispatches nothing. */
  reason?: string;
  /** What to stop when it is over. */
  cleanUps?: Set<() => void>;
  /** Counted by `isSpinning`. */
  refusals?: number;
}

export type Rejection = Exclude<EndingPhase, 'done'>;

/** What a workflow's children were rejected with. Held weakly, since a poll may catch any number. */
export interface Rejections {
  objects: WeakMap<object, Rejection>;
  primitives: Map<unknown, Rejection>;
}

/** Hears the moments of a call's life at which its parents or children matter. */
export interface Supervisor {
  /** A request has arrived. Settling its task refuses it. */
  onRequest: (caller: Caller, link: SentLink) => void;
  /** A request is about to have its effect on a call in flight. Settling its task refuses it. */
  onOverlap: (caller: Caller, newest: Call, effect: Effect) => void;
  /** A call cannot begin until it gets a place. */
  onWait: (call: Call) => void;
  /** These calls are about to be cancelled, one after another. */
  onCancelling: (calls: Call[], reason: string) => void;
  /** A call is about to be cancelled only because nobody needs its result. */
  onUnneeded: (call: Call) => void;
  /** An attempt has thrown. Cancelling its call prevents the failure. */
  onThrow: (attempt: Attempt, thrown: unknown) => void;
  /** An attempt is over, and its call's ending is not yet dispatched. May come twice. */
  onClose: (attempt: Attempt) => void;
  /** An attempt has failed, and another will follow. */
  onRetry: (attempt: Attempt) => void;
  /** A call has ended, and is about to free its places. */
  onLeave: (call: Call) => void;
  /** Whether `onError` has already heard this error, from the child that threw it first. */
  isReported: (call: Call, thrown: unknown) => boolean;
}

export interface ListenerHub {
  /** None of these may throw. */
  listeners: Set<(action: { type: string }) => void>;
  /** Passes an action on to the reducers, and then to the listeners. */
  forward: (action: unknown, next: (action: unknown) => unknown) => unknown;
}
