// What becomes of a write's record: it is stored, refused or removed, in this tab or in another.
import type { SerializedError } from '../errors/serializeError.js';
import {
  endFromElsewhere,
  interruptAttempt,
  STORE_ERROR,
  type Call,
  type Ending,
} from '../middleware/delivery.js';
import {
  announceEnding,
  removeRecord,
  removeReplaced,
  replaceRecord,
  saveRecord,
  type WriteRecord,
} from './records.js';
import type { Outcome } from './tabs.js';
import { createLatch } from './timers.js';
import { forgetWrite, isMadeHere, updateWrite, type Session, type Write } from './writes.js';

/** A write that cannot be stored is sent all the same, while the storage is tried again. */
export function saveWrite(session: Session, write: Write): void {
  const [whenSaved, markSaved] = createLatch();
  // A turn may be waiting for the save that this one replaces.
  void whenSaved.then(write.markSaved);
  Object.assign(write, { whenSaved, markSaved });
  saveRecord(session.records, write.record, (hasSucceeded) => {
    const { status, isStored } = write.listed;
    markSaved();
    const isNewlyStored = hasSucceeded && !isStored;
    if (status !== 'storing' && !isNewlyStored) return;
    updateWrite(session, write, {
      status: status === 'storing' ? 'waiting' : status,
      isStored: isStored || hasSucceeded,
    });
  });
}

export function markRefused(session: Session, write: Write, refusal: WriteRecord['refusal']): void {
  write.record = { ...write.record, refusal };
  session.leftToOthers.delete(write);
  const error = refusal?.error as SerializedError;
  updateWrite(session, write, { status: 'refused', attempts: refusal?.attempts ?? 0, error });
}

/** Ends a write for good, in every tab. */
export function dropWrite(session: Session, write: Write, outcome: Outcome): void {
  forgetWrite(session, write);
  removeRecord(session.records, write.record.id, outcome);
}

/** Aborts a write's attempt, if it has one. The write waits for another turn. */
export function stopAttempt(session: Session, write: Write): void {
  if (!write.call || !write.turn?.endAttempt) return;
  write.turn.endAttempt();
  updateWrite(session, write, { status: 'waiting' });
  interruptAttempt(write.call);
}

/** Parts a write from its call, and returns that call. */
function releaseCall(session: Session, write: Write): Call | undefined {
  const { call } = write;
  if (call) session.callCount--;
  write.call = write.pause = undefined;
  write.turn?.endAttempt?.();
  return call;
}

/** The write's call has ended in this tab. */
export function followEnding(
  session: Session,
  write: Write,
  { phase, payload }: Ending,
  isRestored: boolean,
): void {
  // It has none if the ending came from another tab.
  if (!releaseCall(session, write)) return;
  const { records } = session;
  const { id, attempts, status } = write.listed;
  const { result, error, reason } = payload as { result: unknown; error: unknown; reason: string };
  const { successor } = write;
  // Nobody sees `dispatch` throw for a restored write, so nobody would know that it was dropped.
  const threwUnseen = isRestored && reason === STORE_ERROR;

  if (phase === 'done') {
    dropWrite(session, write, { phase, result });
  } else if (phase === 'failed') {
    markRefused(session, write, { attempts, error });
    removeReplaced(records, id);
    announceEnding(records, id, { phase, error, attempts });
    saveWrite(session, write);
  } else if (reason === 'cleared' || session.isOver || threwUnseen) {
    if (reason === 'cleared') session.isStopped = true;
    updateWrite(session, write, { status: status === 'sending' ? 'waiting' : status });
  } else if (reason === 'superseded' && successor?.call) {
    forgetWrite(session, write);
    replaceRecord(records, write.record, successor.record.id);
  } else {
    dropWrite(session, write, { phase, reason });
  }
}

/** The write has ended, or been refused, in another tab. */
export function followOutcome(session: Session, write: Write, outcome: Outcome): void {
  const call = releaseCall(session, write);
  if (outcome.phase === 'failed') {
    markRefused(session, write, { attempts: outcome.attempts, error: outcome.error });
  } else {
    forgetWrite(session, write);
    // The other tab may die before it has removed the record, and the next write must wait for that.
    removeRecord(session.records, write.record.id);
  }
  if (call) endFromElsewhere(call, outcome, isMadeHere(session, write));
}
