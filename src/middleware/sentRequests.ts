// All that the hooks may ask of the engine. They hold a `SentRequest`, and never read a call.
import type { AsyncRequest, Task } from '../actions/shapes.js';
import { guarded } from '../checks/untrusted.js';
import { serializeError } from '../errors/serializeError.js';
import { cancelCalls } from './ending.js';
import type { Call, Runtime } from './runtime.js';
import { linkOf, newestCallFor, sharingInFlight } from './sharing.js';

export type { Runtime };

/** Not exported, so that only this file can get at the call. */
const CALL = /* @__PURE__ */ Symbol('call');

/** A request that a hook has dispatched. */
export interface SentRequest {
  task: Task<unknown>;
  /** Whether it joined a call that had already started. It then gets no `started`. */
  hasJoined: boolean;
  /** The call that it started or joined. There is none if it was refused, or ended at once. */
  [CALL]: Call | undefined;
}

/** Runs `dispatch`, which must dispatch the request, and finds the call that it led to. */
export function trackRequest(
  runtime: Runtime,
  request: AsyncRequest,
  dispatch: () => Task<unknown>,
): SentRequest {
  const { type, key } = request.meta.spud;
  const joinable = newestCallFor(runtime, request);
  const task = dispatch();
  // From the newest, which it nearly always is.
  let node = runtime.groups.get(type)?.lanes.get(key)?.calls.previous;
  while (node?.item && node.item.requestId !== task.requestId) node = node.previous;
  const call = node?.item;
  return { task, hasJoined: !!call && call === joinable, [CALL]: call };
}

export const isInFlight = ({ [CALL]: call }: SentRequest): boolean => !!call && !call.ending;

/** Whether its call is still in its debounce, where the next request for the key replaces it. */
export const canBeSuperseded = ({ [CALL]: call }: SentRequest): boolean =>
  call?.stage === 'delayed' && call.definition.options.concurrency !== 'toggle';

/**
 * Cancels tasks as `cancelAll` does. One at a time, each would free a place and begin the next.
 * A call that someone else has joined goes on for them.
 */
export function cancelTogether(requests: SentRequest[]): void {
  const tasks = new Set<unknown>(requests.map(({ task }) => task));
  const calls = new Set(requests.flatMap((sent) => sent[CALL] ?? []));
  const isOursAlone = ({ callers }: Call): boolean =>
    [...callers].every(({ task, ending }) => ending || tasks.has(task));
  cancelCalls(
    [...calls].filter((call) => !call.ending && isOursAlone(call)),
    'cancelled',
  );
  // Newest first, in case a middleware has wrapped the tasks, so that none was recognised above.
  for (const { task } of [...requests].reverse()) task.cancel();
}

/** Cancels tasks whose results nobody needs. Nobody meant to withdraw a write of the outbox, so it stays. */
export function cancelUnneeded(requests: SentRequest[]): void {
  for (const { [CALL]: call } of requests) call?.runtime.supervisor?.onUnneeded(call);
  cancelTogether(requests.filter((sent) => !sent[CALL]?.delivery));
}

/** Makes a request join the newest call in flight for its key, if `fits` accepts that call. */
export function sharingIfFits(
  runtime: Runtime,
  request: AsyncRequest,
  fits: (call: { requestId: string; params: unknown }) => boolean,
): AsyncRequest {
  const call = newestCallFor(runtime, request);
  return call && fits(call) ? sharingInFlight(runtime, request) : request;
}

/** Under `mapParams`, events do not say which params they are for. */
export const hidesParams = (request: AsyncRequest): boolean => !!linkOf(request).readParams;

export const keepsData = (request: AsyncRequest): boolean =>
  linkOf(request).definition.options.keepData !== false;

/** What a task was rejected with, as `failed` would carry it. */
export function errorAsCarried(request: AsyncRequest, thrown: unknown): unknown {
  const { mapError } = linkOf(request).definition.options;
  return guarded(() => mapError?.(thrown)) ?? serializeError(thrown);
}
