// What the app can do to a session: begin it, add a write, send a command, and end it.
import type { AsyncRequest } from '../actions/shapes.js';
import { guarded } from '../checks/untrusted.js';
import { cancelCall, cancelCalls, isDebouncing, linkOf, skipWait } from '../middleware/delivery.js';
import { isAddressedTo } from './addresses.js';
import { asWrite, clearRefusal, resumeWrites } from './calls.js';
import { announceLogIn, busySessions, overruleLogOut } from './logOuts.js';
import type { OutboxCommand } from './options.js';
import { dropWrite, saveWrite } from './outcomes.js';
import { copyForStoring } from './params.js';
import { load, scan } from './reading.js';
import { nextSequence, type WriteRecord } from './records.js';
import { endPause } from './retrying.js';
import { PREFIX } from './tabs.js';
import { createLatch } from './timers.js';
import {
  createWrite,
  isLoading,
  isRefused,
  updateWrite,
  type Session,
  type Settings,
} from './writes.js';

const MAX_WRITES = 10_000;

export const FLUSH = `${PREFIX}flush`;
export const RETRY = `${PREFIX}retry`;
export const DISCARD = `${PREFIX}discard`;

/** A version 4 UUID. `crypto.randomUUID` is missing on plain HTTP, and `crypto` in React Native. */
function createUuid(): string {
  const bytes = (globalThis.crypto as Crypto | undefined)?.getRandomValues(new Uint8Array(36));
  return 'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, (digit, at: number) => {
    const byte = bytes?.[at] ?? Math.random() * 256;
    return (digit === 'x' ? byte & 15 : (byte & 3) | 8).toString(16);
  });
}

export function openSession(settings: Settings, owner: string): Session {
  const session: Session = {
    settings,
    records: settings.records,
    owner,
    tab: PREFIX + createUuid(),
    writes: new Map(),
    list: [],
    lines: new Map(),
    candidates: new Set(),
    writesInTurn: [],
    callCount: 0,
    scan: () => scan(session),
    scansBegun: 0,
    lastScan: -1,
    idsToSkip: new Set(),
    leftToOthers: new Map(),
    lastBeatAt: 0,
    logOuts: new Map(),
  };
  announceLogIn(session);
  load(session);
  updateLockAndListeners(session);
  return session;
}

/** Cancels its calls and keeps their records, for any tab in which this owner logs in. */
export function closeSession(session: Session): void {
  session.isOver = true;
  session.leftToOthers.clear();
  // A turn must not keep its lock while it waits for a store that the next session may replace.
  for (const write of session.writesInTurn) write.markSaved?.();
  updateLockAndListeners(session);
  cancelCalls(
    session.list.flatMap(({ call }) => call ?? []),
    'cleared',
  );
}

/** An idle session has no lock, timer or listener, so its page can enter the back/forward cache. */
export function updateLockAndListeners(session: Session): void {
  const { isOver, isLoggedOut, callCount, leftToOthers, records, tab } = session;
  if (!leftToOthers.size) session.stopBeating?.();

  if (isOver || isLoggedOut || !callCount) {
    session.releaseLock?.();
    session.releaseLock = undefined;
  } else if (!session.releaseLock) {
    const [whenIdle, release] = createLatch();
    session.releaseLock = release;
    void records.tabs?.hold(tab, {}, whenIdle);
  }

  if (isOver || !(isLoading(session) || callCount)) session.stopListening?.();
  else session.stopListening ??= listen(session);
}

/** Ends each back-off when the device comes online or the page into view. Returns the way to stop. */
function listen(session: Session): () => void {
  const page = globalThis.document as Document | undefined;
  const endBackOffs = (): void => session.list.forEach((write) => endPause(session, write));
  const onVisibilityChange = (): unknown => page?.visibilityState === 'hidden' || endBackOffs();

  function setListeners(method: 'addEventListener' | 'removeEventListener'): void {
    guarded(() => globalThis[method]('online', endBackOffs));
    guarded(() => page?.[method]('visibilitychange', onVisibilityChange));
  }

  busySessions.add(session);
  setListeners('addEventListener');
  return () => {
    session.stopListening = undefined;
    busySessions.delete(session);
    setListeners('removeEventListener');
  };
}

/** Passes a request on as a new write. It throws, before anything starts, if it cannot be kept. */
export function addWrite(
  session: Session,
  request: AsyncRequest,
  next: (action: unknown) => unknown,
): unknown {
  const { settings, records, owner, tab } = session;
  const { definition, readParams, scope } = linkOf(request);
  const { type, options } = definition;
  if (session.list.length >= MAX_WRITES) {
    throw new Error(`redux-spud: the outbox is full at 10,000 writes, so ${type} was not sent.`);
  }
  // The action adds its own `meta` again when the write is restored.
  const ownMeta = Object.entries(request.meta).filter(
    ([name, value]) => name !== 'spud' && value !== options.meta?.[name],
  );
  const params = readParams ? readParams() : request.payload;
  const given = { params, meta: ownMeta.length ? Object.fromEntries(ownMeta) : undefined };
  const stored = copyForStoring(given, type, settings.files);
  const record: WriteRecord = {
    format: stored.files ? 2 : 1,
    id: createUuid(),
    type,
    ...stored,
    version: settings.version,
    owner,
    tab,
    sequence: nextSequence(records),
    createdAt: Date.now(),
    scope,
    hidesParams: readParams && true,
  };

  const task = next(asWrite(session, createWrite(record, session.scansBegun), request));
  // A request that was skipped is no write. One that joined has the id of an earlier write.
  if (session.writes.has((task as { requestId: string } | undefined)?.requestId as string)) {
    overruleLogOut(session);
    // The writes that `clearAll` stopped are older, so they must go first.
    if (session.isStopped) resumeStopped(session);
  }
  return task;
}

function resumeStopped(session: Session): void {
  session.isStopped = false;
  resumeWrites(session);
}

export function runOutboxCommand(session: Session, action: unknown): void {
  const { type, payload: id } = Object(action) as OutboxCommand<string>;
  if (type !== FLUSH && type !== RETRY && type !== DISCARD) return;
  if (!isAddressedTo(session.settings.actions, action as object)) return;
  const chosen = session.list.filter(id ? ({ record }) => record.id === id : isRefused);

  if (type === FLUSH) {
    resumeStopped(session);
    session.records.tabs?.post({ kind: 'flush', ids: [...session.writes.keys()] });
    for (const write of [...session.writes.values()]) {
      if (write.call && isDebouncing(write.call)) skipWait(write.call);
      endPause(session, write, { isFlush: true });
    }
  } else if (type === RETRY) {
    const retried = chosen.filter((write) => isRefused(write) && clearRefusal(session, write));
    for (const write of retried) {
      updateWrite(session, write, { status: 'storing' });
      saveWrite(session, write);
    }
    if (retried.length) resumeStopped(session);
  } else {
    for (const write of chosen) {
      if (write.call) cancelCall(write.call, 'cancelled');
      else dropWrite(session, write, { phase: 'cancelled', reason: 'cancelled' });
    }
  }
}
