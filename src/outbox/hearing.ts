// What a tab does with each message from another.
import type { SerializedError } from '../errors/serializeError.js';
import { clearRefusal, resumeWrites } from './calls.js';
import { BEAT, hearClaims, leaveToOthers } from './claims.js';
import { hearOfOwner } from './logOuts.js';
import { followOutcome } from './outcomes.js';
import { readAgain } from './reading.js';
import { markEnded, noteSequence, removeRecord, type Records } from './records.js';
import { endPause } from './retrying.js';
import type { Message, Outcome } from './tabs.js';
import { forgetWrite, updateWrite, type Session, type Write } from './writes.js';

export function hear(records: Records, session: Session | undefined, message: Message): void {
  const write = 'id' in message ? session?.writes.get(message.id) : undefined;
  if (message.kind === 'stored') noteSequence(records, message.sequence);
  if (message.kind === 'ended' && !write && message.outcome?.phase !== 'failed') {
    // A read may be about to find its record, or a store of an earlier session to bring it back.
    if (records.unsaved.has(message.id)) removeRecord(records, message.id);
    else markEnded(records, message.id);
  }
  if (!session) return;

  switch (message.kind) {
    case 'stored': {
      const { id, owner, sequence, isRefused } = message;
      const isKnown = write?.record.sequence === sequence && !isRefused && !write.record.refusal;
      if (owner === session.owner && !isKnown) readAgain(session, id);
      return;
    }
    case 'retrying':
      if (!write || write.record.refusal) return;
      updateWrite(session, write, { error: message.error as SerializedError });
      if (!message.askedPause) return;
      return leaveToOthers(session, write, undefined, message.askedPause / BEAT + 1);
    case 'ended':
      return write && hearEnding(session, write, message.outcome);
    case 'claims':
      return hearClaims(session, message);
    case 'flush':
      for (const id of message.ids) endPause(session, session.writes.get(id), { isFlush: true });
      return;
    case 'loggedOut':
    case 'loggedIn':
      return hearOfOwner(session, message);
  }
}

function hearEnding(session: Session, write: Write, outcome: Outcome | undefined): void {
  if (!outcome) {
    // The result could not be cloned, so a tab that shows the write sends it again to get one.
    if (!write.call) return forgetWrite(session, write);
    session.leftToOthers.delete(write);
    return updateWrite(session, write, { isStored: false });
  }
  // A refusal that comes during this tab's own attempt is from before a retry.
  if (outcome.phase === 'failed' && write.turn?.endAttempt) return;
  // It was retried, and that news is late. The reducers need a call to get its result.
  if (outcome.phase === 'done' && write.record.refusal && clearRefusal(session, write)) {
    resumeWrites(session);
  }
  followOutcome(session, write, outcome);
}
