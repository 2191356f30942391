// All that the outbox may ask of the engine. The other direction is the `Delivery` in a write's link.
import { LINK } from '../actions/link.js';
import type { AsyncRequest, Task } from '../actions/shapes.js';
import { isRecord } from '../checks/rules.js';
import { createAbortError } from '../errors/interruptions.js';
import { getOrAdd } from '../getOrAdd.js';
import { runAttempt } from './attempt.js';
import { cancelIfAborted, cancellationOf, closeAttempt, endCall } from './ending.js';
import { hasPassed, pass, type Ticket } from './gate.js';
import type { Attempt, Call, Ending, Runtime } from './runtime.js';
import { endDebounce } from './scheduling.js';
import { linkOf, newestCallFor } from './sharing.js';
import { setRealTimer } from './spudMiddleware.js';

export { backOff } from './attempt.js';
export { cancelCall, cancelCalls, describeFailure } from './ending.js';
export { STORE_ERROR } from './events.js';
export type { Call, Delivery, Ending, Runtime, StopTimer } from './runtime.js';
export { linkOf };

/** The reason of a call whose work another tab has done, or has taken over. */
const ELSEWHERE = 'elsewhere';

/** False in the race explorer, whose stores have a virtual clock. */
export const hasRealClock = ({ setTimer }: Runtime): boolean => setTimer === setRealTimer;

/** An `order` above that of every call so far, and below that of every later one. */
export const nextOrder = (runtime: Runtime): number => ++runtime.requestCount;

/** A copy of a request that starts nothing. Its task is cancelled, as after `clearAll`. */
export const asBlocked = (request: AsyncRequest): AsyncRequest =>
  ({ ...request, [LINK]: { ...linkOf(request), isBlocked: true } }) as AsyncRequest;

export const isDebouncing = ({ stage, ending }: Call): boolean => stage === 'delayed' && !ending;

/** Whether it has started, and is past its debounce. */
export const isReady = ({ stage, startedEvent, ending }: Call): boolean =>
  stage !== 'delayed' && startedEvent === 'sent' && !ending;

/** Ends a call's debounce, or the pause before its next attempt. */
export function skipWait(call: Call): void {
  if (isDebouncing(call)) return endDebounce(call);
  call.stopTimer?.();
  call.delivery?.onReady();
}

export function attemptNow(call: Call): void {
  call.callers.forEach(cancelIfAborted);
  if (!call.ending) runAttempt(call);
}

/** Whether the last attempt was ended by its timeout. */
export const hasTimedOut = ({ attempt }: Call): boolean => !!attempt?.abortError;

/** Aborts the attempt, and drops its outcome. The call goes on waiting, with no timer. */
export function interruptAttempt(call: Call): void {
  closeAttempt(call, createAbortError(call.definition.type, ELSEWHERE));
}

/**
 * Ends a call as another tab has ended it. Unless `isMadeHere`, its event is a `cancelled` that carries
 * the real one, so that no middleware or listener acts on it a second time.
 */
export function endFromElsewhere(
  call: Call,
  {
    phase,
    ...fields
  }: { phase: Ending['phase']; result?: unknown; error?: unknown; reason?: string },
  isMadeHere: boolean,
): void {
  const { result, error, reason = ELSEWHERE } = fields;
  if (phase === 'cancelled')
    return endCall(call, cancellationOf(call, isMadeHere ? reason : ELSEWHERE));
  const params = call.eventParams;
  const thrown = isRecord(error) ? Object.assign(new Error(), error) : error;
  const real: Ending =
    phase === 'done'
      ? { phase, value: result, payload: { params, result } }
      : { phase, value: thrown, payload: { params, error } };
  if (call.attempt) interruptAttempt(call);
  endCall(call, isMadeHere ? real : { ...cancellationOf(call, ELSEWHERE), real });
}

function scopeTicketOf({ runtime, scope, tickets }: Call): Ticket<Call> | undefined {
  return tickets.find(({ gate }) => gate === runtime.scopes.get(scope as string));
}

/** The other calls that hold this one's scope. */
export function scopeHoldersOf(call: Call): Call[] {
  const holders = [...(scopeTicketOf(call)?.gate.holders ?? [])];
  return holders.map(({ owner }) => owner).filter((owner) => owner !== call);
}

/** Whether its scope is all that keeps it from beginning. */
export function waitsForScope(call: Call): boolean {
  const ticket = scopeTicketOf(call);
  const othersHavePassed = call.tickets.every((other) => other === ticket || hasPassed(other));
  return !!ticket && !hasPassed(ticket) && othersHavePassed && !call.attempt;
}

/** Lets a call hold its scope beside the calls that do now, ahead of those that wait for it. */
export function shareScope(call: Call): void {
  const ticket = scopeTicketOf(call);
  if (ticket && !hasPassed(ticket)) pass(ticket);
}

/** A call, the call through whose context it was dispatched, and so on upwards. */
export function lineageOf(call: Call | undefined): Call[] {
  const calls = new Set<Call>();
  for (let each = call; each && !calls.has(each);) {
    calls.add(each);
    const [caller] = each.callers;
    each = caller?.origin?.call;
  }
  return [...calls];
}

/** The engine keeps only a workflow's children. These are the calls in flight of any side effect. */
const children = /* @__PURE__ */ new WeakMap<Attempt, Set<Call>>();

/** For `callsAwaitedBy`. Call it with what dispatching each request returned. */
export function noteChild(runtime: Runtime, request: AsyncRequest, task?: Task<unknown>): void {
  const { origin } = linkOf(request);
  const call = origin && newestCallFor(runtime, request);
  if (!call || call.requestId !== task?.requestId) return;
  const calls = getOrAdd(children, origin, () => new Set<Call>()).add(call);
  void task.settled().then(() => calls.delete(call));
}

/** What a call waits for: its children and a recovery, or else the plain calls that hold its places. */
function awaitedBy({ attempt, tickets, delivery }: Call): (Call | undefined)[] {
  if (attempt && !attempt.isOver) {
    return [
      ...(children.get(attempt) ?? []),
      ...[...(attempt.awaits ?? [])].map(({ call }) => call),
    ];
  }
  const gates = delivery ? [] : tickets.filter((ticket) => !hasPassed(ticket));
  const holders = gates.flatMap(({ gate }) => [...gate.holders].map(({ owner }) => owner));
  return holders.filter((holder) => !holder.delivery);
}

/** The calls in flight that must end before a running call can, if it awaits all that it dispatches. */
export function callsAwaitedBy(call: Call): Set<Call> {
  const calls = new Set([call]);
  for (const each of calls) {
    for (const awaited of awaitedBy(each)) if (awaited && !awaited.ending) calls.add(awaited);
  }
  calls.delete(call);
  return calls;
}
