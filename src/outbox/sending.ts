// A write's call: it is stored, waits for its turn, is tried until it has an answer, and ends.
import { MODES, type Mode } from '../actions/concurrency.js';
import { LINK } from '../actions/link.js';
import type { AsyncActionOptions, RetryOptions } from '../actions/options.js';
import type { AsyncRequest } from '../actions/shapes.js';
import { faultOf, isTransient } from '../errors/isTransient.js';
import { retryAfterOf } from '../errors/retryAfter.js';
import type { SerializedError } from '../errors/serializeError.js';
import { backOff, runAttempt } from '../middleware/attempt.js';
import { STORE_ERROR } from '../middleware/events.js';
import { hasPassed } from '../middleware/gate.js';
import type { Call, Delivery, Ending } from '../middleware/runtime.js';
import { advance, takeTicket } from '../middleware/scheduling.js';
import { linkOf } from '../middleware/sharing.js';
import { giveWay, moveUp } from './line.js';
import { noteChange, setStatus, type Session, type Write } from './writes.js';

const DEFAULT_TIMEOUT = 60_000;
const LONGEST_BACK_OFF = 30_000;
const LONGEST_TIMER = 2 ** 31 - 1;
const ATTEMPTS_FOR_A_500 = 5;

/**
 * A copy of a request that the engine runs as this write. A restored write comes with its `order`,
 * and has no effect on other calls: it must not supersede a newer write.
 */
export function asWrite(
  session: Session,
  write: Write,
  request: AsyncRequest,
  order?: number,
  overrides?: AsyncActionOptions,
): AsyncRequest {
  const link = linkOf(request);
  const own = link.definition.options;
  const options: AsyncActionOptions = {
    ...own,
    timeout: own.timeout ?? DEFAULT_TIMEOUT,
    retry: retryRule(session, write),
    // Writes go one at a time anyway, so they need neither a limit nor their key's queue.
    limit: undefined,
    ...overrides,
  };
  const mode: Mode = order
    ? { delayed: 'leave', waiting: 'leave', running: 'leave' }
    : { ...(link.mode ?? MODES[own.concurrency ?? 'parallel']), takesTurns: false };
  const delivery: Delivery = {
    requestId: write.record.id,
    order,
    onCall(call) {
      write.call = call;
      takeTicket(call, session.gate, 1);
      if (order) return moveUp(call);
      session.writes.set(write.record.id, write);
      saveThenSend(session, write);
    },
    mayAttempt: (call) => takeTurn(session, write, call),
    onEnding: (ending) => endWrite(session, write, ending, !!order),
  };
  return {
    ...request,
    [LINK]: { ...link, definition: { ...link.definition, options }, mode, delivery },
  } as AsyncRequest;
}

/** A write that cannot be stored is sent all the same. */
export function saveThenSend(session: Session, write: Write): void {
  setStatus(session, write, 'storing', { attempts: 0 });
  void session.records.save(write.record).then(() => {
    if (write.listed.status === 'storing') setStatus(session, write, 'waiting');
    if (write.call) advance(write.call);
  });
}

/** No attempt begins until this step of the storage is over. */
export function pauseFor(session: Session, step: Promise<unknown>): void {
  session.pauses++;
  void step.then(() => {
    session.pauses--;
    for (const { owner } of [...session.gate.holders]) advance(owner);
  });
}

/** Asked before each attempt. On `false` the call waits, until something advances it again. */
function takeTurn(session: Session, write: Write, call: Call): boolean {
  // Between attempts it counts as not begun, so that an older write can pass it.
  call.attempt = undefined;
  call.tickets.forEach(giveWay);
  // The owner may have changed without an action, as by `replaceReducer`.
  session.catchUp();
  const { status, attempts } = write.listed;
  const isHeldBack = session.isOver ?? session.pauses;
  if (isHeldBack || call.ending || status !== 'waiting' || !call.tickets.every(hasPassed))
    return false;
  setStatus(session, write, 'sending', { attempts: attempts + 1 });
  return true;
}

/** Tries again, without end, while the fault is not the write's own. */
function retryRule(session: Session, write: Write): RetryOptions {
  let serverErrors = 0;
  function isWorthRetrying(error: unknown): boolean {
    const fault = faultOf(error);
    // A 500 may be the server's answer to this very write.
    if (fault === 500) return ++serverErrors < ATTEMPTS_FOR_A_500;
    return fault === 401 || isTransient(error);
  }
  function backOffOrAsked(attempt: number, error: unknown): number {
    const time = backOff(attempt, LONGEST_BACK_OFF, session.runtime.random());
    return Math.min(Math.max(time, retryAfterOf(error) ?? 0), LONGEST_TIMER);
  }

  const { when = isWorthRetrying, delay = backOffOrAsked } = session.retry ?? {};
  return {
    retries: Infinity,
    when,
    delay(attempt, error) {
      const time = typeof delay === 'number' ? delay : delay(attempt, error);
      setStatus(session, write, 'waiting');
      return time;
    },
  };
}

export function endBackOff({ call, listed }: Write): void {
  if (!call?.attempt || call.ending || listed.status !== 'waiting') return;
  call.stopTimer?.();
  runAttempt(call);
}

function endWrite(
  session: Session,
  write: Write,
  { phase, payload }: Ending,
  isRestored: boolean,
): void {
  const { error, reason } = payload as { error?: SerializedError; reason?: string };
  const { status, attempts } = write.listed;
  write.call = undefined;
  // Nobody sees `dispatch` throw for a restored write, so an error in the store must not drop it.
  const isKept = reason === 'cleared' || (isRestored && reason === STORE_ERROR);
  if (phase === 'failed') {
    write.record.refusal = { attempts, error };
    setStatus(session, write, 'refused', write.record.refusal);
    pauseFor(session, session.records.save(write.record));
  } else if (phase === 'done' || !(isKept || session.isOver)) {
    dropWrite(session, write);
  } else if (status === 'sending') {
    setStatus(session, write, 'waiting');
  }
}

export function dropWrite(session: Session, { record: { id } }: Write): void {
  session.writes.delete(id);
  noteChange(session, id);
  pauseFor(session, session.records.remove(id));
}
