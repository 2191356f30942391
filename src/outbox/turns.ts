// A write's turn: when it may begin, and its steps from taking the lock to storing the outcome.
import { synchronous } from '../checks/check.js';
import {
  attemptNow,
  callsAwaitedBy,
  isReady,
  scopeHoldersOf,
  shareScope,
  waitsForScope,
  type Call,
} from '../middleware/delivery.js';
import { selectConfirmed } from '../optimistic/withOptimisticUpdates.js';
import { announceTurn, leaveToOthers, lockOf } from './claims.js';
import { hasRoom, isFirst, isFull, isHosting, shareALine } from './line.js';
import { readMark } from './logOuts.js';
import { stopAttempt } from './outcomes.js';
import { readAgain, scan } from './reading.js';
import { createLatch } from './timers.js';
import {
  moveWrite,
  updateWrite,
  wakeLines,
  type Session,
  type Turn,
  type Write,
} from './writes.js';

const LONGEST_SURE_CHECK = 250;

/** Begins the turn of each write that may have one now. */
export function giveTurns(session: Session): void {
  const { lines, candidates } = session;
  // Newest first, so that a write gets its nearest ancestor as its host.
  for (const write of [...session.writesInTurn].reverse()) {
    if (write.call && write.turn?.endAttempt) letAwaitedCallsGoFirst(session, write.call, write);
    if (write.turn || isHosting(lines, session.writesInTurn, write)) continue;
    session.writesInTurn = session.writesInTurn.filter((other) => other !== write);
    wakeLines(session, write);
  }
  const hosted = session.writesInTurn.flatMap(({ record }) => lines.get(record.id)?.[0] ?? []);
  for (const write of hosted) offerTurn(session, write);
  for (const write of candidates) {
    if (isFull(session.writesInTurn)) break;
    // What such a write waits for will make it due again.
    if (!isNext(session, write)) candidates.delete(write);
    else offerTurn(session, write);
  }
}

function offerTurn(session: Session, write: Write): void {
  if (!hasRoom(session.writesInTurn, write) || !mayAttempt(session, write)) return;
  session.writesInTurn.push(write);
  session.candidates.delete(write);
  void takeTurn(session, write);
}

/** Whether it waits for no other write, no other tab and no timer. */
function isNext({ lines, leftToOthers }: Session, write: Write): boolean {
  const { call, pause } = write;
  return !!call && isReady(call) && !pause && !leftToOthers.has(write) && isFirst(lines, write);
}

function mayAttempt(session: Session, write: Write): boolean {
  if (session.isLoggedOut || !isNext(session, write)) return false;
  // A write that holds the scope is no obstacle, since the lines keep writes apart.
  const call = write.call as Call;
  const obstacles = scopeHoldersOf(call).filter(
    (holder) => !session.writes.has(holder.requestId) && !callsAwaitedBy(holder).has(call),
  );
  for (const obstacle of obstacles) letAwaitedCallsGoFirst(session, obstacle, write);
  return !obstacles.length && askCanSend(session, write);
}

function askCanSend({ settings, records }: Session, write: Write): boolean {
  const { canSend, runtime } = settings;
  if (!canSend) return true;
  try {
    const answer = synchronous(
      canSend(selectConfirmed(runtime.getState()), write.listed),
      'canSend',
    );
    write.hasCanSendThrown = false;
    return answer;
  } catch (error) {
    // Once, since an `onError` that dispatches would have it asked again.
    if (!write.hasCanSendThrown) records.report(error, 'list', write.record.id);
    write.hasCanSendThrown = true;
    return false;
  }
}

/**
 * `running` is the call of `host`, or a call that holds its scope. Either way, `host` waits for it. So
 * nothing that `running` may be awaiting is made to wait for `host`.
 */
function letAwaitedCallsGoFirst(session: Session, running: Call, host: Write): void {
  const isIdleWrite = ({ requestId }: Call): boolean => {
    const write = session.writes.get(requestId);
    return !!write && !write.turn && !write.host;
  };
  for (const call of callsAwaitedBy(running)) {
    const write = session.writes.get(call.requestId);
    if (!write) {
      if (waitsForScope(call) && scopeHoldersOf(call).every(isIdleWrite)) shareScope(call);
    } else if (isIdleWrite(call) && (host.call === running || shareALine(write, host))) {
      moveWrite(session, write, { host });
      if (!session.writesInTurn.includes(host)) session.writesInTurn.push(host);
    }
  }
}

async function takeTurn(session: Session, write: Write): Promise<void> {
  const { tabs, storage } = session.records;
  const turn: Turn = (write.turn = {});
  const [whenOver, releaseLock] = createLatch();

  function giveWay(): void {
    if (write.turn !== turn) return;
    turn.hasLock = false;
    stopAttempt(session, write);
    leaveToOthers(session, write, lockOf(write));
  }

  const options = write.mustSteal ? { steal: true } : { ifAvailable: true };
  write.mustSteal = false;
  turn.hasLock = await (tabs?.hold(lockOf(write), options, whenOver, giveWay) ?? true);
  if (turn.hasLock) {
    announceTurn(session, write);
    // If that took long, this tab may have been frozen, and what it has read may be out of date.
    if ((await checkStorage(session, write)) > LONGEST_SURE_CHECK)
      await checkStorage(session, write);
    if (session.settings.catchUp() && turn.hasLock && mayAttempt(session, write)) {
      await attempt(session, write, turn);
      await storage.settle(write.whenSaved);
    }
  } else {
    giveWay();
  }
  releaseLock();
  write.turn = undefined;
  session.settings.wake();
}

/**
 * Waits until the write is stored, and no older record is unread or waiting to be removed. Among tabs,
 * it also reads what another may have done without our hearing it. Returns the time that it took.
 */
async function checkStorage(session: Session, write: Write): Promise<number> {
  const { tabs, storage } = session.records;
  const beganAt = Date.now();
  const reads = tabs && [
    write.neededScan > session.lastScan && scan(session),
    write.listed.isStored && readAgain(session, write.record.id),
    readMark(session),
  ];
  await storage.settle(write.whenSaved);
  for (const stop of reads ?? []) if (stop) stop();
  // `abs`, since the clock may have been set back.
  return Math.abs(Date.now() - beganAt);
}

/** Resolves when the attempt is over, whatever ends it. */
function attempt(session: Session, write: Write, turn: Turn): Promise<void> {
  const call = write.call as Call;
  return new Promise((resolve) => {
    turn.endAttempt = () => resolve((turn.endAttempt = undefined));
    updateWrite(session, write, { status: 'sending', attempts: write.listed.attempts + 1 });
    shareScope(call);
    attemptNow(call);
  });
}
