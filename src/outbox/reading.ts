// How a tab learns what the storage holds: all of it at a load, and later only what is new.
import { clearRefusal, tryToMakeRequest, resumeWrites } from './calls.js';
import { beat, leaveToOthers, takeOn } from './claims.js';
import { compareAge } from './line.js';
import { followOutcome, markRefused, saveWrite } from './outcomes.js';
import { nextSequence, parseRecord, replacedIds, type WriteRecord } from './records.js';
import type { Job, RawStorage } from './storage.js';
import { PREFIX } from './tabs.js';
import {
  createWrite,
  followSequence,
  forgetWrite,
  isLoading,
  updateWrite,
  type Session,
  type Write,
} from './writes.js';

/** Takes on all of the owner's stored writes, and those that this store has not managed to store. */
export function load(session: Session): void {
  const loadedAt = Date.now();
  const unsaved = [...session.records.unsaved.values()];
  let isFirstTry = true;
  session.madeWhileLoading = [];
  scan(session, (found, isComplete) => {
    const records = [...unsaved.splice(0), ...found];
    // By a later try, the owner's next session may have ended these writes. They must not be stored again.
    if (isFirstTry || !session.isOver) keepNewWritesLast(session, records, loadedAt);
    isFirstTry = false;
    learn(session, records);
    if (isComplete) session.madeWhileLoading = undefined;
    beat(session);
  });
}

/** A write that was dispatched before the storage was read may have got too low a sequence. */
function keepNewWritesLast(session: Session, found: WriteRecord[], loadedAt: number): void {
  const replaced = new Set(replacedIds(session.records));
  const hasRecord = ({ record }: Write): boolean =>
    session.writes.has(record.id) || replaced.has(record.id);
  const own = session.madeWhileLoading?.filter(hasRecord) ?? [];
  const [oldest] = own;
  if (!oldest) return;
  // Another tab may have made a write since then.
  const predatesLoad = ({ createdAt = 0 }: WriteRecord): boolean =>
    !session.records.tabs || createdAt <= loadedAt || createdAt > Date.now();
  const sortsTooLate = (record: WriteRecord): boolean =>
    predatesLoad(record) && record.sequence >= oldest.record.sequence;
  if (!found.some(sortsTooLate)) return;
  for (const write of own) {
    followSequence(session, write, nextSequence(session.records));
    saveWrite(session, write);
  }
}

/**
 * Lists the keys, and reads only the records that are new. `onFound` gets those that each try could
 * read. Returns the way to stop it, unless it has listed the keys by then.
 */
export function scan(
  session: Session,
  onFound: (found: WriteRecord[], isComplete: boolean) => void = (found) => learn(session, found),
): () => void {
  const { records, writes, idsToSkip } = session;
  const found: WriteRecord[] = [];
  let unread: Set<string> | undefined;
  let isStopped = false;

  async function listNewIds(storage: RawStorage): Promise<Set<string>> {
    const number = session.scansBegun++;
    const stored = [...writes.values()].filter(({ listed }) => listed.isStored);
    const keys = (await storage.getAllKeys()).filter((key) => key.startsWith(PREFIX));
    if (isStopped) return new Set();
    const ids = new Set(keys.map((key) => key.slice(PREFIX.length)));
    session.lastScan = Math.max(session.lastScan, number);
    for (const write of stored) if (!ids.has(write.record.id)) noteMissing(session, write);
    return new Set([...ids].filter((id) => !writes.has(id) && !idsToSkip.has(id)));
  }

  async function run(storage: RawStorage): Promise<void> {
    const ids = unread ?? (await listNewIds(storage));
    const reads = [...(unread ??= ids)].map(async (id) => {
      idsToSkip.add(id);
      const value = await storage.getItem(PREFIX + id);
      if (!unread?.delete(id)) return;
      const record = isPresent(value) && parseRecord(records, id, value);
      if (record) found.push(record);
    });
    const failure = (await Promise.allSettled(reads)).find(({ status }) => status === 'rejected');
    // So that `onError` names a record that could not be read.
    job.id = [...unread][0];
    if (failure) throw (failure as PromiseRejectedResult).reason;
  }

  const job: Job = {
    step: 'read',
    run,
    onSuccess: () => onFound(found.splice(0), true),
    onFailure: () => onFound(found.splice(0), false),
  };
  const stop = records.storage.keepTrying(job);
  return () => {
    isStopped = !unread;
    if (isStopped) stop();
  };
}

const isPresent = (value: unknown): boolean => value !== null && value !== undefined;

/** Reads one record, which another tab may have stored, changed or removed. Returns the way to stop. */
export function readAgain(session: Session, id: string): () => void {
  const { records, writes } = session;
  const wasStored = writes.get(id)?.listed.isStored;

  function onSuccess(value: unknown): void {
    const write = writes.get(id);
    const record = isPresent(value) && parseRecord(records, id, value);
    if (record) learn(session, [record], session.scansBegun);
    if (isPresent(value) || !write || !wasStored) return;
    noteMissing(session, write);
    // If the site's data was cleared, the other writes need not each find that out and wait.
    if (write.call) scan(session);
  }

  const run = (storage: RawStorage): unknown => storage.getItem(PREFIX + id);
  return records.storage.keepTrying({ step: 'read', id, run, onSuccess });
}

/** Its record is gone. Unless a tab says soon how it ended, it is sent again from memory. */
function noteMissing(session: Session, write: Write): void {
  if (!session.writes.has(write.record.id) || !write.listed.isStored) return;
  if (!write.isListed) return forgetWrite(session, write);
  updateWrite(session, write, { isStored: false });
  leaveToOthers(session, write);
}

/** A record that was read alone needs a scan before it is sent, since an older one may be unknown. */
function learn(session: Session, found: WriteRecord[], neededScan = 0): void {
  const { records, writes, idsToSkip } = session;
  if (session.isOver) return;
  let hasTakenOn = false;
  for (const record of found.sort(compareAge)) {
    const { id } = record;
    if (record.owner !== session.owner) continue;
    idsToSkip.delete(id);
    if (records.ended.has(id)) continue;
    const known = writes.get(id);
    const needsCall = known
      ? followRecord(session, known, record)
      : addFoundWrite(session, record, neededScan);
    hasTakenOn ||= needsCall;
  }
  if (hasTakenOn) resumeWrites(session);
  session.settings.wake();
}

/** Says whether this tab has taken it on. */
function addFoundWrite(session: Session, stored: WriteRecord, neededScan: number): boolean {
  const unsaved = session.records.unsaved.get(stored.id);
  const record = unsaved ?? stored;
  const write = createWrite(record, neededScan);
  session.writes.set(record.id, write);
  const canSend = tryToMakeRequest(session, write);
  if (record.refusal && canSend) markRefused(session, write, record.refusal);
  updateWrite(session, write, { isStored: !unsaved });
  if (unsaved) saveWrite(session, write);
  leaveToOthers(session, write, record.tab);
  return isLoading(session) && takeOn(session, write);
}

/** Catches up with what another tab did to a record. Says whether the write needs a new call. */
function followRecord(session: Session, write: Write, record: WriteRecord): boolean {
  const { id, sequence, refusal } = record;
  // This tab's own change is newer than what was read.
  if (session.records.storage.isChanging(PREFIX + id)) return false;
  if (!write.listed.isStored) updateWrite(session, write, { isStored: true });
  followSequence(session, write, sequence);
  const wasRefused = !!write.record.refusal;
  if (wasRefused === !!refusal) return false;
  if (refusal) {
    followOutcome(session, write, { phase: 'failed', error: undefined, ...refusal });
    return false;
  }
  write.record = { ...write.record, refusal };
  clearRefusal(session, write);
  leaveToOthers(session, write, record.tab);
  return true;
}
