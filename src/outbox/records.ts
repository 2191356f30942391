// The stored form of a write, and how records are read, stored and removed. Other tabs are told of
// each change.
import { guarded } from '../checks/untrusted.js';
import type { Meta } from '../plain/creator.js';
import type { StoredFile } from './params.js';
import type { Job, RawStorage, Report, Storage } from './storage.js';
import { PREFIX, type Outcome, type Tabs } from './tabs.js';

/** This is stored data: a change needs an optional field, or a new `format` with a fixture. */
export interface WriteRecord {
  /** Format 1 is stored as JSON. Format 2 has `files`, and is stored as an object. */
  format: 1 | 2;
  id: string;
  type: string;
  params?: unknown;
  files?: StoredFile[];
  /** The call's own `meta`. */
  meta?: Meta | undefined;
  /** The app's version of `type` and `params`. */
  version: number;
  owner: string;
  /** The session that made it, which holds a lock of this name. */
  tab: string;
  /** An older write has a lower one. */
  sequence: number;
  /** 0.3.0 stored none of these three. */
  createdAt?: number;
  scope?: string | undefined;
  /** Whether its action had `mapParams`, so that the real params must stay out of the state. */
  hidesParams?: true | undefined;
  refusal?: { attempts: number; error?: unknown } | undefined;
}

/** So small that a burst of writes does not run ahead of the clock, which orders different tabs. */
const SEQUENCE_STEP = 1 / 1024;

/** One store's view of the records of all owners. */
export interface Records {
  storage: Storage;
  tabs: Tabs | undefined;
  report: Report;
  /** Those that the storage has yet to take in their newest form. */
  unsaved: Map<string, WriteRecord>;
  /** Writes that have ended, but whose records a read could still find. */
  ended: Set<string>;
  /** The superseded writes whose records stay until this write is stored or answered. */
  replaced: Map<string, WriteRecord[]>;
  damaged: Set<string>;
  lastSequence: number;
}

/** It follows the clock, but never goes back with it. */
export const nextSequence = (records: Records): number =>
  (records.lastSequence = Math.max(Date.now(), records.lastSequence + SEQUENCE_STEP));

export function noteSequence(records: Records, sequence: number): void {
  if (sequence > records.lastSequence) records.lastSequence = sequence;
}

/** Gives nothing for a damaged record, or for one of a later format, which is left to its release. */
export function parseRecord(records: Records, id: string, value: unknown): WriteRecord | undefined {
  const isText = typeof value === 'string';
  const record = Object(isText ? guarded((): unknown => JSON.parse(value)) : value) as WriteRecord;
  const { format, type, owner, tab, version, sequence } = record;
  const isUnknownFormat = isText ? format > 1 : format !== 2;
  if (isUnknownFormat) return undefined;
  const isWhole =
    record.id === id &&
    [type, owner, tab].every((field) => typeof field === 'string') &&
    [format, version, sequence].every(Number.isFinite);
  if (isWhole) {
    noteSequence(records, sequence);
    return record;
  }
  if (!records.damaged.has(id)) {
    records.report(new Error(`redux-spud: the record ${PREFIX + id} is damaged.`), 'read', id);
  }
  records.damaged.add(id);
  return undefined;
}

function toStored({ files, ...fields }: WriteRecord): unknown {
  const text = JSON.stringify(fields);
  return files ? { ...(JSON.parse(text) as object), files } : text;
}

/** `onTry` hears of each try, until one has stored the record. */
export function saveRecord(
  records: Records,
  record: WriteRecord,
  onTry: (isStored: boolean) => void,
): void {
  const { id, owner, sequence, refusal } = record;
  const announce = (): unknown =>
    records.tabs?.post({ kind: 'stored', id, owner, sequence, isRefused: !!refusal });

  function run(storage: RawStorage): unknown {
    const answer = storage.setItem(PREFIX + id, toStored(record) as never);
    // Now as well, since this page may be gone before the answer comes.
    announce();
    return answer;
  }

  function onSuccess(): void {
    records.unsaved.delete(id);
    removeReplaced(records, id);
    announce();
    onTry(true);
  }

  records.unsaved.set(id, record);
  const job: Job = { step: 'store', id, run, onSuccess, onFailure: () => onTry(false) };
  records.storage.change(PREFIX + id, job);
}

/** From now on, a read that finds this record ignores it. */
export function markEnded({ storage, ended, unsaved }: Records, id: string): void {
  // With no read and no removal under way, the earlier ids are of no more use.
  if (storage.isIdle()) ended.clear();
  ended.add(id);
  unsaved.delete(id);
}

export function announceEnding({ tabs }: Records, id: string, outcome: Outcome): void {
  const couldClone = tabs?.post({ kind: 'ended', id, outcome });
  if (!couldClone && outcome.phase === 'done') tabs?.post({ kind: 'ended', id });
}

/** With an `outcome`, other tabs are told: now, and afterwards for one that read the record meanwhile. */
export function removeRecord(records: Records, id: string, outcome?: Outcome): void {
  const announce = outcome && (() => announceEnding(records, id, outcome));
  const run = (storage: RawStorage): unknown => storage.removeItem(PREFIX + id);
  removeReplaced(records, id);
  markEnded(records, id);
  records.storage.change(PREFIX + id, { step: 'remove', id, run, onSuccess: announce });
  announce?.();
}

/** Keeps a superseded write's record until its successor is safe, so that a crash never loses both. */
export function replaceRecord(records: Records, record: WriteRecord, successorId: string): void {
  const older = takeReplaced(records, record.id);
  older.push(record);
  records.replaced.set(successorId, older);
  markEnded(records, record.id);
}

/** Undoes `replaceRecord`, and returns the record. */
export function takeBackReplaced(records: Records, successorId: string): WriteRecord | undefined {
  const older = takeReplaced(records, successorId);
  const record = older.pop();
  if (!record) return undefined;
  records.replaced.set(record.id, older);
  records.ended.delete(record.id);
  return record;
}

export function removeReplaced(records: Records, successorId: string): void {
  for (const { id } of takeReplaced(records, successorId)) {
    removeRecord(records, id, { phase: 'cancelled', reason: 'superseded' });
  }
}

function takeReplaced({ replaced }: Records, successorId: string): WriteRecord[] {
  const older = replaced.get(successorId) ?? [];
  replaced.delete(successorId);
  return older;
}

export const replacedIds = ({ replaced }: Records): string[] =>
  [...replaced.values()].flat().map(({ id }) => id);
