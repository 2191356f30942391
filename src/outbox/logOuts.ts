// A log-out reaches every store. Tabs share their cookies, so when an owner leaves one store, another
// would send that owner's writes with the next user's.
//
// The store that the owner leaves posts a message, and stores a mark. Each attempt first reads the mark,
// since a frozen tab may wake before the message comes. A log-in removes it.
import { guarded } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import { stopAttempt } from './outcomes.js';
import { scan } from './reading.js';
import type { RawStorage } from './storage.js';
import type { Message } from './tabs.js';
import { isLoading, type Session, type Write } from './writes.js';

/** Those that are loading or have writes to send. Without Web Locks, only these are told. */
export const busySessions = /* @__PURE__ */ new Set<Session>();

/** Each opens the first session of a store that was made in this task, so that it can be told too. */
export const unopenedStores = /* @__PURE__ */ new Set<() => unknown>();

type Notice = Extract<Message, { kind: 'loggedOut' | 'loggedIn' }>;

/** Outside the records' prefix, where 0.3.0 would report it as damaged. */
const markKeyOf = ({ owner }: Session): string => `@@redux-spud/loggedOut/${owner}`;

const usesMarks = ({ records, settings }: Session): boolean => !!records.tabs && !!settings.owner;

function tellThisProcess(session: Session, notice: Notice): void {
  for (const other of busySessions) {
    const sharesStorage = other.settings.storage === session.settings.storage;
    if (other !== session && sharesStorage) hearOfOwner(other, notice);
  }
}

function removeMark(session: Session, onSuccess?: () => void): void {
  const key = markKeyOf(session);
  const run = (storage: RawStorage): unknown => storage.removeItem(key);
  session.records.storage.change(key, { step: 'remove', run, onSuccess });
}

function storeMark(session: Session, mark: string): void {
  const key = markKeyOf(session);
  const run = (storage: RawStorage): unknown => storage.setItem(key, mark as never);
  session.records.storage.change(key, { step: 'store', run });
}

export function announceLogIn(session: Session): void {
  const notice: Notice = { kind: 'loggedIn', owner: session.owner, at: Date.now() };
  tellThisProcess(session, notice);
  if (usesMarks(session)) removeMark(session, () => session.records.tabs?.post(notice));
}

export function announceLogOut(session: Session): void {
  const { owner, writes, records } = session;
  const mark = String(Math.random());
  const knowsAll = !isLoading(session) && records.storage.isIdle();
  const ids = knowsAll ? [...writes.keys()] : undefined;
  const notice: Notice = { kind: 'loggedOut', owner, mark, at: Date.now(), ids };
  for (const open of unopenedStores) guarded(open);
  tellThisProcess(session, notice);
  if (!usesMarks(session)) return;

  records.tabs?.post(notice);
  storeMark(session, mark);
  if (writes.size) return;
  // An owner who has no writes leaves nothing on the device.
  let hasWrites = false;
  scan({ ...session, idsToSkip: new Set() }, (found, isComplete) => {
    hasWrites ||= found.some((record) => record.owner === owner);
    if (isComplete && !hasWrites) removeMark(session);
  });
}

/** Also notes the mark, if it is new. */
const isOverruled = ({ logOuts }: Session, mark: unknown): boolean =>
  getOrAdd(logOuts, mark, () => false);

function stopSending(session: Session): void {
  session.isLoggedOut = true;
  for (const write of session.writesInTurn) stopAttempt(session, write);
  session.settings.wake();
}

export function hearOfOwner(session: Session, notice: Notice): void {
  if (notice.owner !== session.owner) return;
  if (notice.kind === 'loggedIn') {
    // A failing storage makes this news late. A log-out in the future means that the clock was set back.
    const { loggedOutAt = 0 } = session;
    if (notice.at < loggedOutAt && loggedOutAt <= Date.now()) return;
    session.isLoggedOut = false;
    return session.settings.wake();
  }
  session.loggedOutAt = notice.at;
  if (isOverruled(session, notice.mark)) return;
  if (notice.ids && mayUseOtherStorage(session, new Set(notice.ids), notice.at)) return;
  // The removal that this store began at its log-in must not wipe out the new mark.
  if (session.records.storage.isChanging(markKeyOf(session))) storeMark(session, notice.mark);
  stopSending(session);
}

/** A store that knew none of our stored writes may belong to another outbox. Only the mark can tell. */
function mayUseOtherStorage(session: Session, itsIds: Set<string>, at: number): boolean {
  const ours = [...session.writes.values()];
  const isUnknownToIt = ({ listed }: Write): boolean =>
    listed.isStored && listed.createdAt <= at && !itsIds.has(listed.id);
  return usesMarks(session) && ours.length > 0 && ours.every(isUnknownToIt);
}

/** Before an attempt. Returns the way to stop reading. */
export function readMark(session: Session): (() => void) | undefined {
  const key = markKeyOf(session);
  const { storage } = session.records;
  if (!usesMarks(session) || storage.isChanging(key)) return undefined;
  return storage.keepTrying({
    step: 'read',
    run: (raw) => raw.getItem(key),
    onSuccess(mark) {
      if (mark && !isOverruled(session, mark)) stopSending(session);
    },
  });
}

/** A store goes on at its own next write, since some apps have an account for each tab. */
export function overruleLogOut(session: Session): void {
  for (const mark of session.logOuts.keys()) session.logOuts.set(mark, true);
  session.isLoggedOut = false;
}
