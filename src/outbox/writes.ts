// What a tab keeps in memory of its owner's writes, and the functions that keep it consistent.
import type { AsyncRequest } from '../actions/shapes.js';
import type { LooseAction } from '../bindings/handle.js';
import type { Call, Runtime, StopTimer } from '../middleware/delivery.js';
import { insertByAge, joinLines, leaveLines, linesOf, type InLine, type Lines } from './line.js';
import type { FullWrite, OutboxOptions } from './options.js';
import type { Records, WriteRecord } from './records.js';

/** A tab _knows_ of each of its owner's writes, for their order. It _has_ those that it lists. */
export interface Write extends InLine {
  /** What the reducer lists, if this tab has it. Replaced on each change. */
  listed: FullWrite;
  isListed?: boolean;
  /** Made from the record, for starting a call. */
  request?: AsyncRequest;
  /** It has none while it is refused, or stopped by `clearAll`. */
  call?: Call | undefined;
  /** Resolves when its record has been stored, or the first try has failed. */
  whenSaved?: Promise<void>;
  markSaved?: () => void;
  /** The write that is about to supersede it. */
  successor?: Write;
  /** The number of the scan that first sees all that was stored before it. */
  neededScan: number;
  turn?: Turn | undefined;
  /** Who chose the pause before its next attempt. */
  pause?: 'backOff' | 'server' | undefined;
  /** Whether that pause was cut short. */
  wasHurried?: boolean;
  /** Whether its lock is with a tab that does not respond. */
  mustSteal?: boolean;
  hasCanSendThrown?: boolean;
}

/** From asking for a write's lock until the outcome of its attempt is stored. */
export interface Turn {
  hasLock?: boolean;
  /** Set while the attempt runs. */
  endAttempt?: (() => void) | undefined;
}

/** Why this tab leaves a write to another for now. */
export interface Wait {
  beatsLeft: number;
  /** The wait is over as soon as this lock is free. */
  lock: string | undefined;
}

/** The one write that has changed, and where it is or was in the list. With more, it is `'all'`. */
export type ListNews = { write: Write; at: number } | 'all';

/** What stays the same for a store. */
export interface Settings extends Omit<OutboxOptions, 'actions'> {
  actions: Map<string, LooseAction>;
  version: number;
  runtime: Runtime;
  records: Records;
  /** Follows the owner and updates the list. Says whether the state still names the session's owner. */
  catchUp: () => boolean;
  /** Soon catches up, and gives each write whose turn has come its turn. */
  wake: () => void;
}

/** The time that one owner spends in one store. */
export interface Session {
  settings: Settings;
  records: Records;
  owner: string;
  /** Its name among the tabs. */
  tab: string;
  writes: Map<string, Write>;
  /** Those that it has, oldest first. */
  list: Write[];
  /** What the reducer has not been told. */
  news?: ListNews | undefined;
  lines: Lines<Write>;
  /** Those that may be first in their lines and ready. No other write is looked at. */
  candidates: Set<Write>;
  writesInTurn: Write[];
  callCount: number;

  /** Set until its first scan has succeeded. */
  madeWhileLoading?: Write[] | undefined;
  /** Finds the records that are new, and those that are gone. */
  scan: () => void;
  scansBegun: number;
  /** The number of the newest scan that has listed the keys. They count from 0. */
  lastScan: number;
  /** Ids whose records are not this owner's, or that a scan is still reading. */
  idsToSkip: Set<string>;

  leftToOthers: Map<Write, Wait>;
  lastBeatAt: number;
  isAnsweringBeat?: boolean;
  stopBeating?: StopTimer | undefined;
  releaseLock?: (() => void) | undefined;
  stopListening?: (() => void) | undefined;

  /** By `clearAll`, until `flush` or the next write. */
  isStopped?: boolean;
  /** The owner has left another store. See logOuts.ts. */
  isLoggedOut?: boolean;
  loggedOutAt?: number;
  /** The mark of each log-out that it knows of, and whether it has made a write since. */
  logOuts: Map<unknown, boolean>;
  isOver?: boolean;
}

export function createWrite(record: WriteRecord, neededScan: number): Write {
  const { id, type, sequence, createdAt = Math.floor(sequence) } = record;
  const params = record.hidesParams ? undefined : record.params;
  const status = 'waiting';
  const listed: FullWrite = { id, type, params, status, attempts: 0, createdAt, isStored: true };
  return { record, listed, lineNames: [], neededScan };
}

export const isRefused = ({ listed }: Write): boolean => listed.status === 'refused';

/** Whether it has not ended, and the server has not refused it. */
export const isUnanswered = ({ writes }: Session, write: Write): boolean =>
  writes.get(write.record.id) === write && !write.record.refusal;

/** A session that is loading takes on each write that it finds. */
export const isLoading = ({ madeWhileLoading }: Session): boolean => !!madeWhileLoading;

export const isMadeHere = ({ tab }: Session, { record }: Write): boolean => record.tab === tab;

function noteChange(session: Session, write: Write, at?: number): void {
  const { news, list } = session;
  if (!news) session.news = { write, at: at ?? list.indexOf(write) };
  else if (news !== 'all' && news.write !== write) session.news = 'all';
}

export function addToList(session: Session, write: Write): void {
  if (write.isListed) return;
  write.isListed = true;
  const at = insertByAge(session.list, write);
  if (at < session.list.length - 1 || session.news) session.news = 'all';
  else noteChange(session, write, at);
  session.settings.wake();
}

function removeFromList(session: Session, write: Write): void {
  if (!write.isListed) return;
  write.isListed = false;
  const at = session.list.indexOf(write);
  session.list.splice(at, 1);
  noteChange(session, write, at);
}

/** Has the first writes of this one's lines looked at. */
export function wakeLines(session: Session, write: Write): void {
  for (const [first] of linesOf(session.lines, write)) if (first) session.candidates.add(first);
  session.settings.wake();
}

/** Call it after any change to a write. `fields` go into the list. */
export function updateWrite(session: Session, write: Write, fields?: Partial<FullWrite>): void {
  const { lines, leftToOthers } = session;
  if (fields) {
    write.listed = { ...write.listed, ...fields };
    if (write.listed.error === undefined) delete write.listed.error;
    if (write.isListed) noteChange(session, write);
  }
  // A write that only this tab cannot send holds others back while another tab claims it.
  const someTabCanSend = !isRefused(write) || leftToOthers.has(write);
  if (isUnanswered(session, write) && someTabCanSend) joinLines(lines, write);
  else leaveLines(lines, write);
  wakeLines(session, write);
}

/** Changes what decides a write's place: its record's sequence, or its host. */
export function moveWrite(session: Session, write: Write, change: Partial<InLine>): void {
  const { isListed } = write;
  leaveLines(session.lines, write);
  wakeLines(session, write);
  removeFromList(session, write);
  Object.assign(write, change);
  if (isListed) addToList(session, write);
  updateWrite(session, write);
}

/** A write's sequence is only ever raised, so the higher one is the newer. */
export function followSequence(session: Session, write: Write, sequence: number): void {
  if (sequence <= write.record.sequence) return;
  moveWrite(session, write, { record: { ...write.record, sequence } });
}

export function forgetWrite(session: Session, write: Write): void {
  session.writes.delete(write.record.id);
  session.leftToOthers.delete(write);
  // A turn must not go on waiting for a store that a removal replaces.
  write.markSaved?.();
  removeFromList(session, write);
  updateWrite(session, write);
}
