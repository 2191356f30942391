// Stored writes come back: after a reload, from a tab that has closed, or when they are retried.
import type { AsyncActionOptions } from '../actions/options.js';
import type { AsyncRequest } from '../actions/shapes.js';
import { synchronous } from '../checks/check.js';
import { serializeError } from '../errors/serializeError.js';
import type { WriteRecord } from './records.js';
import { asWrite, pauseFor } from './sending.js';
import {
  ALL,
  noteChange,
  oldestFirst,
  setStatus,
  toWrite,
  type Session,
  type Write,
} from './writes.js';

/** Takes on the owner's stored writes that no other tab is sending, and dispatches them. */
export function restore(session: Session): void {
  const { records, tab, writes } = session;

  async function readOwn(): Promise<WriteRecord[]> {
    const own = (await records.readAll()).filter(
      ({ id, owner, version }) =>
        owner === session.owner && version <= session.version && !writes.has(id),
    );
    // No other tab can know of a write that the storage never took.
    for (const record of own.filter(records.isOnlyInMemory)) record.tab = tab.id;
    return own;
  }

  async function takeOn(): Promise<void> {
    if (session.isOver) return;
    for (const record of await tab.readUnclaimed(readOwn)) {
      writes.set(record.id, openRecord(session, record));
      noteChange(session, ALL);
    }
    resume(session);
  }

  pauseFor(session, records.inTurn(takeOn));
}

function openRecord(session: Session, stored: WriteRecord): Write {
  try {
    const write = toWrite(upToDate(session, stored));
    if (stored.refusal) setStatus(session, write, 'refused', stored.refusal);
    return write;
  } catch (error) {
    const write = { ...toWrite(stored), isUnknown: true };
    refuseHere(session, write, error);
    return write;
  }
}

/** Throws if this version of the app has no action for the record. */
function upToDate({ actions, version, migrate }: Session, stored: WriteRecord): WriteRecord {
  const old = { type: stored.type, params: stored.params, version: stored.version };
  const current = old.version === version ? old : synchronous(migrate?.(old), 'migrate');
  if (current && actions.has(current.type)) {
    return { ...stored, type: current.type, params: current.params, version };
  }
  throw new Error(
    `redux-spud: the outbox has no action for ${old.type} of version ${old.version}. See "actions" and "migrate".`,
  );
}

/** The record stays as it is, so the next load tries again. */
function refuseHere(session: Session, write: Write, error: unknown): void {
  session.report(error, 'restore', write.record.id);
  setStatus(session, write, 'refused', { error: serializeError(error) });
}

/** Dispatches each write that has no call, with an `order` that puts it before all newer ones. */
export function resume(session: Session): void {
  // Taken now, so that a write which a subscriber dispatches meanwhile comes after all of these.
  const now = ++session.runtime.requestCount;
  let idle: Write[] = [];
  let previous = 0;

  /** Spreads them evenly below `next`, and above the call before it. */
  function startBefore(next: number): void {
    const lowest = Math.max(previous, next - 1);
    const step = (next - lowest) / (idle.length + 1);
    idle.forEach((write, at) => start(session, write, lowest + step * (at + 1)));
    idle = [];
    previous = next;
  }

  for (const write of oldestFirst(session)) {
    if (write.call) startBefore(write.call.order);
    else idle.push(write);
  }
  startBefore(now);
}

function start(session: Session, write: Write, order: number): void {
  const { id, type, params, meta } = write.record;
  // A subscriber may have changed any of this while an earlier write was being dispatched.
  const isIdle = session.writes.has(id) && !write.call && write.listed.status !== 'refused';
  if (!isIdle || session.isStopped || session.isOver) return;

  function send(overrides?: AsyncActionOptions): void {
    const request = session.actions.get(type)?.(params, { meta, debounce: 0 }) as AsyncRequest;
    void session.runtime.dispatch(
      asWrite(session, write, request, order, { condition: undefined, ...overrides }),
    );
  }

  try {
    send();
  } catch (error) {
    try {
      // A guess may need state that has not been loaded yet. The write does not.
      send({ optimistic: false });
      session.report(error, 'restore', id);
    } catch {
      refuseHere(session, write, error);
    }
  }
}
