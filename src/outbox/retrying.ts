// Which failures are a write's own fault, how long it pauses after the others, and how long an
// attempt may take.
import type { AsyncActionOptions } from '../actions/options.js';
import { faultOf } from '../errors/isTransient.js';
import { retryAfterOf } from '../errors/retryAfter.js';
import type { SerializedError } from '../errors/serializeError.js';
import {
  backOff,
  describeFailure,
  hasTimedOut,
  skipWait,
  type Call,
} from '../middleware/delivery.js';
import { updateWrite, type Session, type Write } from './writes.js';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const LONGEST_TIMEOUT = 15 * MINUTE;
const LONGEST_BACK_OFF = 30 * SECOND;
const LONGEST_TIMER = 2 ** 31 - 1;
const TIME_FOR_A_WEB_PAGE = 60 * MINUTE;
const BEATS_AFTER_FLUSH = 3;

/** The pauses between them are 2, 4, 8 and 16 seconds, which outlasts a short deploy. */
const ATTEMPTS_FOR_A_500 = 5;

const isOutage = (status: number): boolean =>
  [401, 408, 425, 429].includes(status) || (status > 501 && status !== 505);

/** Makes the default rule for one call. It must be asked once about each failure. */
function createJudge(write: Write, isRestored: boolean) {
  let serverErrors = 0;
  let timeWithPage = 0;
  let lastPageAt: number | undefined;

  return (error: unknown, attempt: number): { isWorthRetrying: boolean; leastPause?: number } => {
    const fault = faultOf(error);
    if (fault === 'webPage') {
      const now = Date.now();
      // Time asleep or offline between two pages does not count.
      timeWithPage += Math.min(Math.abs(now - (lastPageAt ?? now)), 2 * MINUTE);
      lastPageAt = now;
      return { isWorthRetrying: timeWithPage < TIME_FOR_A_WEB_PAGE };
    }
    // A server answers 409 while an earlier attempt with the same key is still running.
    const mayBeRunning = isRestored || attempt > 1 || retryAfterOf(error) !== undefined;
    if (fault === 500 || (fault === 409 && mayBeRunning)) {
      // An attempt that came early, as by `flush`, is an extra one.
      if (!write.wasHurried || !serverErrors) serverErrors++;
      const leastPause = Math.min(2 ** serverErrors * SECOND, LONGEST_BACK_OFF);
      return { isWorthRetrying: serverErrors < ATTEMPTS_FOR_A_500, leastPause };
    }
    return { isWorthRetrying: fault === 'network' || isOutage(fault ?? 0) };
  };
}

/** An action's options, with the outbox's own rule for retries and timeouts. */
export function withRetrying(
  session: Session,
  write: Write,
  own: AsyncActionOptions,
  isRestored: boolean,
): AsyncActionOptions {
  const { runtime, retry: given } = session.settings;
  const judge = createJudge(write, isRestored);
  let verdict: ReturnType<typeof judge>;

  function when(error: unknown, attempt: number): boolean {
    if (own.timeout === undefined && hasTimedOut(write.call as Call)) {
      options.timeout = Math.min(options.timeout * 2, LONGEST_TIMEOUT);
    }
    verdict = judge(error, attempt);
    const byDefault = verdict.isWorthRetrying;
    return given?.when ? given.when(error, attempt, byDefault) : byDefault;
  }

  function delay(attempt: number, thrown: unknown): number {
    const chosen = given?.delay;
    const askedPause = chosen === undefined ? (retryAfterOf(thrown) ?? 0) : 0;
    const ownPause = backOff(attempt, LONGEST_BACK_OFF, runtime.random());
    const longest = Math.max(ownPause, askedPause, verdict.leastPause ?? 0);
    const time =
      typeof chosen === 'function'
        ? chosen(attempt, thrown)
        : (chosen ?? Math.min(longest, LONGEST_TIMER));
    beginPause(session, write, thrown, askedPause);
    return time;
  }

  const options = {
    ...own,
    timeout: own.timeout ?? MINUTE,
    retry: { retries: Infinity, when, delay },
  };
  return options;
}

function beginPause(session: Session, write: Write, thrown: unknown, askedPause: number): void {
  // The app's `retry` may have cancelled it.
  if (!write.call) return;
  const error = describeFailure(write.call, thrown) as SerializedError;
  write.pause = askedPause ? 'server' : 'backOff';
  write.wasHurried = false;
  write.turn?.endAttempt?.();
  updateWrite(session, write, { status: 'waiting', error });
  session.records.tabs?.post({ kind: 'retrying', id: write.record.id, error, askedPause });
}

/** Ends a write's back-off. Only a flush ends a pause that the server asked for. */
export function endPause(
  session: Session,
  write: Write | undefined,
  { isFlush = false } = {},
): void {
  const wait = write && session.leftToOthers.get(write);
  // The pause may have been asked of another tab. If that one responds, its claim is heard by then.
  if (wait && isFlush) wait.beatsLeft = Math.min(wait.beatsLeft, BEATS_AFTER_FLUSH);
  const mayEnd = write?.pause === 'backOff' || (isFlush && write?.pause === 'server');
  if (!write?.call || !mayEnd) return;
  write.wasHurried = true;
  skipWait(write.call);
}
