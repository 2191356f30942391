// What the app can do to a session: begin it, add a write, send a command, and end it.
import type { AsyncRequest, Task } from '../actions/shapes.js';
import { cancelCall, cancelCalls } from '../middleware/ending.js';
import { createGate } from '../middleware/gate.js';
import { endDebounce } from '../middleware/scheduling.js';
import { linkOf } from '../middleware/sharing.js';
import { setRealTimer } from '../middleware/spudMiddleware.js';
import { goInsideParent } from './line.js';
import type { OutboxCommand } from './options.js';
import { copyAsJson, PREFIX } from './records.js';
import { restore, resume } from './restoring.js';
import { asWrite, dropWrite, endBackOff, saveThenSend } from './sending.js';
import { createUuid, openTab } from './tabs.js';
import { oldestFirst, toWrite, type Session, type Settings, type Write } from './writes.js';

const MAX_WRITES = 10_000;

export const FLUSH = `${PREFIX}flush`;
export const RETRY = `${PREFIX}retry`;
export const DISCARD = `${PREFIX}discard`;

export function openSession(settings: Settings, owner: string): Session {
  const group = PREFIX + JSON.stringify([owner, settings.version]);
  // The race explorer's stores have a virtual clock. Each is alone, and must do no real I/O.
  const isReal = settings.runtime.setTimer === setRealTimer;
  const locks = isReal
    ? (globalThis.navigator as Partial<Navigator> | undefined)?.locks
    : undefined;
  const session: Session = {
    ...settings,
    owner,
    tab: openTab(locks, group, () => restore(session)),
    writes: new Map(),
    gate: createGate(),
    pauses: 0,
  };
  restore(session);
  return session;
}

/** Cancels its calls and keeps their records, for any tab in which this owner logs in. */
export function closeSession(session: Session): void {
  session.isOver = true;
  void session.records.inTurn(session.tab.close);
  const calls = [...session.writes.values()].flatMap(({ call }) => call ?? []);
  cancelCalls(calls, 'cleared');
}

/** Passes a request on as a new write. It throws, before anything starts, if it cannot be kept. */
export function addWrite(
  session: Session,
  request: AsyncRequest,
  next: (action: unknown) => unknown,
): unknown {
  const { owner, version, tab, writes } = session;
  const link = linkOf(request);
  const { type, options } = link.definition;
  if (writes.size >= MAX_WRITES) {
    throw new Error(`redux-spud: the outbox is full at 10,000 writes, so ${type} was not sent.`);
  }
  // The action adds its own `meta` again when the write is restored.
  const ownMeta = Object.entries(request.meta).filter(
    ([name, value]) => name !== 'spud' && value !== options.meta?.[name],
  );
  const data = { params: request.payload, meta: ownMeta[0] && Object.fromEntries(ownMeta) };
  const write = toWrite({
    format: 1,
    id: createUuid(),
    type,
    ...copyAsJson(data, type),
    version,
    owner,
    tab: tab.id,
    sequence: Infinity,
  });

  const { origin } = link;
  const isFromOtherSession =
    origin?.call.delivery && !origin.call.tickets.some(({ gate }) => gate === session.gate);
  // A write of the last owner must not make one for this owner, so it is refused as after `clearAll`.
  if (isFromOtherSession) origin.clearsAllowed = -1;

  const task = next(asWrite(session, write, request));
  // Under `join` this is the call of an earlier write. A refused request has none.
  const call = writes.get((task as Task<unknown> | undefined)?.requestId as string)?.call;
  if (call) goInsideParent(call, link);
  // The writes that `clearAll` stopped are older, so they must go first.
  if (call && session.isStopped) resumeStopped(session);
  return task;
}

function resumeStopped(session: Session): void {
  session.isStopped = false;
  resume(session);
}

export function runOutboxCommand(session: Session, action: unknown): void {
  const { type, payload: id } = Object(action) as OutboxCommand<string>;
  if (type !== FLUSH && type !== RETRY && type !== DISCARD) return;
  const isRefused = ({ listed }: Write): boolean => listed.status === 'refused';
  const all = oldestFirst(session);
  const chosen = all.filter(id ? ({ record }) => record.id === id : isRefused);

  if (type === FLUSH) {
    resumeStopped(session);
    for (const write of all) {
      if (write.call?.stage === 'delayed' && !write.call.ending) endDebounce(write.call);
      endBackOff(write);
    }
  } else if (type === RETRY) {
    const retried = chosen.filter((write) => isRefused(write) && !write.isUnknown);
    for (const write of retried) {
      write.record.refusal = undefined;
      saveThenSend(session, write);
    }
    if (retried.length) resumeStopped(session);
  } else {
    for (const write of chosen) {
      if (write.call) cancelCall(write.call, 'cancelled');
      else dropWrite(session, write);
    }
  }
}
