// How the hooks talk to a store. They share one listener, which hands each event to the few that
// asked for it.
import { spudOf } from '../actions/recognize.js';
import type { AsyncRequest, SpudAction, SpudMeta, Task } from '../actions/shapes.js';
import { clearAll } from '../actions/storeCommands.js';
import { connect, type Dispatcher } from '../bindings/connect.js';
import { isTask, type Unsubscribe } from '../bindings/listen.js';
import { addListener } from '../bindings/listenerHub.js';
import { mistake } from '../checks/check.js';
import { getOrAdd } from '../getOrAdd.js';
import { trackRequest, type Runtime, type SentRequest } from '../middleware/sentRequests.js';
import type { EventPayload } from '../status/transition.js';

/** What the status machine takes from an action. */
export interface RoutedEvent {
  /** Empty for an action that was written by hand, with no `meta`. */
  spud: Partial<SpudMeta>;
  payload?: (EventPayload & { params?: unknown }) | undefined;
}

/** Must not throw. */
export type Hear = (event: RoutedEvent) => void;

/** The actions of one creator, such as `x.done`. */
export const creatorTopic = (creator: object): string =>
  `creator ${(creator as { type: string }).type}`;

/** The events and commands of one async action that name no key. */
export const keylessTopic = ({ type }: SpudMeta): string => `keyless ${type}`;

/** The events of one call. */
export const callTopic = (requestId: string): string => `call ${requestId}`;

export const clearAllTopic = (): string => creatorTopic(clearAll);

function topicsOf(action: { type: string }): string[] {
  const topics = [creatorTopic(action)];
  const spud = spudOf(action);
  if (spud && spud.key === undefined) topics.push(keylessTopic(spud));
  if (spud?.requestId) topics.push(callTopic(spud.requestId));
  return topics;
}

/**
 * A call that ended in another tab is cancelled here, and its followers get the real ending. The
 * topics are still those of the `cancelled`, so whoever listens for any `x.done` hears nothing.
 */
function toEvent(action: { type: string }): RoutedEvent {
  const { meta, payload } = action as Partial<SpudAction<string, RoutedEvent['payload']>>;
  const spud: RoutedEvent['spud'] = meta?.spud ?? {};
  return spud.ending ? toEvent(spud.ending) : { spud, payload };
}

export interface EventRouter {
  runtime: Runtime;
  /** Calls `hear` after the reducers, in the order that they got the events. */
  on: (topic: string, hear: Hear) => Unsubscribe;
  send: (store: Dispatcher, request: AsyncRequest) => SentRequest;
  /**
   * Keeps events back until `run` has returned. A hook learns the id of its call from `send`,
   * by which time the call has had its first events.
   */
  holdDuring: <Result>(run: () => Result) => Result;
}

function dispatchForTask(store: Dispatcher, request: AsyncRequest): Task<unknown> {
  const task = store.dispatch(request as never);
  if (isTask(task)) return task as Task<unknown>;
  const fix = 'Let each middleware before spudMiddleware return what next(action) returns';
  throw mistake(`what dispatch returns for ${request.meta.spud.type}`, 'a task', task, fix);
}

function createRouter(runtime: Runtime): EventRouter {
  const audiences = new Map<string, Set<Hear>>();
  const held: { type: string }[] = [];
  let holds = 0;
  let stopListening: Unsubscribe | undefined;

  function route(action: { type: string }): void {
    if (!audiences.size) return;
    // Listed first, since a callback may add to an audience or leave it.
    const due: { topic: string; hear: Hear }[] = [];
    for (const topic of topicsOf(action)) {
      audiences.get(topic)?.forEach((hear) => due.push({ topic, hear }));
    }
    for (const { topic, hear } of due) {
      if (audiences.get(topic)?.has(hear)) hear(toEvent(action));
    }
  }

  function receive(action: { type: string }): void {
    if (holds) held.push(action);
    else route(action);
  }

  function listenIfNeeded(): void {
    if (audiences.size || holds) {
      stopListening ??= addListener(runtime, receive);
    } else {
      stopListening?.();
      stopListening = undefined;
    }
  }

  function on(topic: string, hear: Hear): Unsubscribe {
    const audience = getOrAdd(audiences, topic, () => new Set<Hear>()).add(hear);
    listenIfNeeded();
    return () => {
      if (audience.delete(hear) && !audience.size) audiences.delete(topic);
      listenIfNeeded();
    };
  }

  function send(store: Dispatcher, request: AsyncRequest): SentRequest {
    return trackRequest(runtime, request, () => dispatchForTask(store, request));
  }

  function holdDuring<Result>(run: () => Result): Result {
    holds++;
    listenIfNeeded();
    try {
      return run();
    } finally {
      // Still holding, so that what a callback dispatches now goes to the back of the line.
      if (holds === 1) {
        for (const action of held) route(action);
        held.length = 0;
      }
      holds--;
      listenIfNeeded();
    }
  }

  return { runtime, on, send, holdDuring };
}

const routers = /* @__PURE__ */ new WeakMap<Runtime, EventRouter>();

/** It may dispatch, the first time that it is given a store. */
export function routerOf(store: Dispatcher, hookName: string): EventRouter {
  const runtime = connect(store, hookName);
  return getOrAdd(routers, runtime, () => createRouter(runtime));
}
