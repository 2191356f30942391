// Which tab sends a write. There is one rule: a tab leaves a write alone while it hears a stronger
// claim to it, and takes it on when it has heard none for four beats.
//
// A tab that waits beats once a second. A beat posts its claims, and makes the other tabs beat too.
// Say tab A made a write, B loaded later, and C was open already:
//
//   A responds   B has the write and C knows of it, but both hear A's claim. A sends it.
//   A closes     A's lock is free, so B goes ahead at its next beat. C hears B's claim, and waits.
//   A freezes    After four beats B goes ahead, and steals the write's lock if A holds it.
import { resumeWrites } from './calls.js';
import { replacedIds } from './records.js';
import { PREFIX, type Claim, type Message } from './tabs.js';
import {
  addToList,
  followSequence,
  isMadeHere,
  isRefused,
  isUnanswered,
  updateWrite,
  type Session,
  type Wait,
  type Write,
} from './writes.js';

export const BEAT = 1000;
const BEATS_TO_WAIT = 4;
const BEATS_LEFT_AT_SCAN = 2;

/** A little under a beat, so that a timer which comes early is still answered. */
const LEAST_TIME_BETWEEN_BEATS = 900;

// From the strongest claim to the weakest.
const HAS_REPLACED = 0;
const IS_SENDING = 1;
const HAS_MADE = 2;
const HAS = 3;
const KNOWS = 4;
const NONE = 5;

/** Held for one turn, so that two tabs never send one write at once. */
export const lockOf = ({ record }: Write): string => PREFIX + record.id;

function claimOf(session: Session, write: Write): number {
  if (write.turn?.hasLock) return IS_SENDING;
  if (isRefused(write) || session.isStopped || session.isLoggedOut) return NONE;
  if (!write.call) return KNOWS;
  return isMadeHere(session, write) ? HAS_MADE : HAS;
}

/** Leaves a write to another tab. If this tab has it, the wait also ends once `lock` is free. */
export function leaveToOthers(
  session: Session,
  write: Write,
  lock?: string,
  beats = BEATS_TO_WAIT,
): void {
  if (!session.records.tabs || session.isOver || !isUnanswered(session, write)) return;
  const wait = session.leftToOthers.get(write);
  // A pause that the server asked for outlasts the tab that heard it.
  if (wait && wait.beatsLeft > beats) return;
  session.leftToOthers.set(write, { beatsLeft: beats, lock });
  write.mustSteal = false;
  if (!wait) updateWrite(session, write);
  if (!session.stopBeating) beatLater(session);
}

function beatLater(session: Session): void {
  const timer = setTimeout(() => beat(session), BEAT);
  session.stopBeating = () => {
    clearTimeout(timer);
    session.stopBeating = undefined;
  };
}

export function announceTurn({ records, tab }: Session, write: Write): void {
  records.tabs?.post({ kind: 'claims', tab, claims: [[write.record.id, IS_SENDING]] });
}

export function beat(session: Session): void {
  const { records, tab, writes, leftToOthers } = session;
  const claims = replacedIds(records).map((id): Claim => [id, HAS_REPLACED]);
  for (const [id, write] of writes) {
    const claim = claimOf(session, write);
    if (claim !== NONE) claims.push([id, claim, write.record.sequence]);
  }
  if (!claims.length && !leftToOthers.size) return;

  session.lastBeatAt = Date.now();
  session.stopBeating?.();
  records.tabs?.post({ kind: 'claims', tab, claims });
  if (!leftToOthers.size) return;
  beatLater(session);
  void records.tabs?.findHeld().then((held) => countDown(session, held));
}

function countDown(session: Session, heldLocks: Set<string | undefined>): void {
  const isAlone = [...heldLocks].every((name) => name === session.tab || !name?.startsWith(PREFIX));
  let hasTakenOn = false;
  // A tab in the back/forward cache hears no endings, so it checks a write before it takes it on.
  const isNearlyDue = ([write, wait]: [Write, Wait]): boolean =>
    !write.isListed && wait.beatsLeft === BEATS_LEFT_AT_SCAN;
  if ([...session.leftToOthers].some(isNearlyDue)) session.scan();
  for (const [write, wait] of session.leftToOthers) {
    // A write that this tab only knows of waits in full, so that a reload gets it back first.
    // One that this tab cannot send may be with any other tab that has writes.
    const mayEndEarly = isRefused(write) ? isAlone : write.isListed;
    const hasOtherGone = mayEndEarly && wait.lock && !heldLocks.has(wait.lock);
    if (--wait.beatsLeft > 0 && !hasOtherGone) continue;
    session.leftToOthers.delete(write);
    write.mustSteal = !hasOtherGone && heldLocks.has(lockOf(write));
    hasTakenOn = takeOn(session, write) || hasTakenOn;
    updateWrite(session, write);
  }
  if (hasTakenOn) resumeWrites(session);
}

/** Lists a write, and says if it is new to the list. One of a newer version is left to that version. */
export function takeOn(session: Session, write: Write): boolean {
  if (write.isListed || write.record.version > session.settings.version) return false;
  addToList(session, write);
  return true;
}

export function hearClaims(
  session: Session,
  { tab, claims }: Extract<Message, { kind: 'claims' }>,
): void {
  for (const [id, theirs, sequence = 0] of claims) {
    const write = session.writes.get(id);
    if (!write) continue;
    // Two tabs that disagreed on the order would wait for each other.
    followSequence(session, write, sequence);
    const ours = claimOf(session, write);
    // Tabs that have a write may all try it, since its lock keeps them apart. Only one takes it on.
    const theyWinTie = theirs === KNOWS && tab < session.tab;
    const isTheirsStronger = theirs < ours || (theirs === ours && theyWinTie);
    if (!isTheirsStronger) continue;
    const isOnlySending = theirs === IS_SENDING && tab !== write.record.tab;
    const theirLock = isOnlySending ? lockOf(write) : tab;
    // A tab that cannot send it yet may be behind several others, so one of them going is not enough.
    const canSendIt = ours <= HAS;
    leaveToOthers(session, write, canSendIt ? theirLock : undefined);
  }
  void answerWithBeat(session);
}

/**
 * No timer will do, since a hidden page slows those to one a minute. Nor may it answer at once, since a
 * frozen page still hears messages. So it waits for the lock manager, which a frozen page does not hear.
 */
async function answerWithBeat(session: Session): Promise<void> {
  const { writes, records, isAnsweringBeat } = session;
  const isTime = (): boolean =>
    Math.abs(Date.now() - session.lastBeatAt) >= LEAST_TIME_BETWEEN_BEATS;
  if (!isTime() || isAnsweringBeat || !(writes.size || records.replaced.size)) return;
  session.isAnsweringBeat = true;
  await records.tabs?.findHeld();
  session.isAnsweringBeat = false;
  if (isTime() && !session.isOver) beat(session);
}
