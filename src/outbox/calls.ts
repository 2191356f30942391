// A write's call: the request that the engine runs for it, whether it is new or comes from its record.
import { MODES, type Effect, type Mode } from '../actions/concurrency.js';
import { LINK } from '../actions/link.js';
import type { AsyncActionOptions } from '../actions/options.js';
import type { AsyncRequest } from '../actions/shapes.js';
import { synchronous } from '../checks/check.js';
import { isPlainData } from '../checks/untrusted.js';
import { serializeError } from '../errors/serializeError.js';
import {
  isDebouncing,
  linkOf,
  nextOrder,
  STORE_ERROR,
  type Call,
  type Delivery,
} from '../middleware/delivery.js';
import { isFirst, linesOf } from './line.js';
import { followEnding, saveWrite } from './outcomes.js';
import { describeFiles, paramsWithFiles } from './params.js';
import { takeBackReplaced } from './records.js';
import { withRetrying } from './retrying.js';
import {
  addToList,
  createWrite,
  isRefused,
  moveWrite,
  updateWrite,
  wakeLines,
  type Session,
  type Write,
} from './writes.js';

function modeOf(request: AsyncRequest): Mode {
  const { mode, definition } = linkOf(request);
  return mode ?? MODES[definition.options.concurrency ?? 'parallel'];
}

/** Notes which lines a write stands in. Without a request, it goes by the record. */
export function chooseLines({ settings }: Session, write: Write, request?: AsyncRequest): void {
  write.lineNames = [''];
  if (settings.order !== 'scope') return;
  const { scope } = request ? linkOf(request) : write.record;
  write.lineNames = [JSON.stringify([scope])];
  if (!request) return;
  const { type, key } = request.meta.spud;
  if (modeOf(request).takesTurns) write.lineNames.push(JSON.stringify([type, key]));
  write.limit = linkOf(request).definition.options.limit;
}

/** For params, which are JSON but for their files. */
function isEqual(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (![one, other].every((each) => Object(each) === each && isPlainData(each))) return false;
  const [first, second] = [one, other] as Record<string, unknown>[];
  return (
    Array.isArray(one) === Array.isArray(other) &&
    Object.keys({ ...first, ...second }).every((key) => isEqual(first?.[key], second?.[key]))
  );
}

/**
 * What a new write does to the newest call of its key. It may stand in for that write only if nothing
 * between them could depend on it. So "save, publish, save" keeps both saves.
 */
function effectOn(session: Session, write: Write, request: AsyncRequest, newest: Call): Effect {
  const older = session.writes.get(newest.requestId);
  if (!older) return 'leave';
  const isRunning = older.listed.attempts > 0 || isFirst(session.lines, older);
  const effect =
    modeOf(request)[isDebouncing(newest) ? 'delayed' : isRunning ? 'running' : 'waiting'];
  if (effect === 'leave' || effect === 'toggle') return effect;

  function isInTheWay({ isInLine, listed, call }: Write): boolean {
    const isOtherAction = listed.type !== newest.definition.type;
    const mayHaveSameKey = !call || call.key === newest.key;
    return !!isInLine && (isOtherAction || (effect === 'join' && mayHaveSameKey));
  }

  // The list lacks the writes of other tabs, and a line lacks those of other scopes.
  for (const writes of [session.list, ...linesOf(session.lines, older)]) {
    if (writes.slice(writes.lastIndexOf(older) + 1).some(isInTheWay)) return 'leave';
  }

  const isSame = isEqual(paramsWithFiles(older.record), paramsWithFiles(write.record));
  if (effect === 'join' && !isSame) return 'leave';
  if (effect === 'supersede') older.successor = write;
  return effect;
}

/**
 * A copy of a request that the engine runs as this write. A restored write comes with its `order`
 * among the calls, and has no effect on them: it must not supersede a newer write.
 */
export function asWrite(
  session: Session,
  write: Write,
  request: AsyncRequest,
  restored?: { order: number; options: AsyncActionOptions },
): AsyncRequest {
  const link = { ...linkOf(request) };
  const isRestored = !!restored;
  // The outbox keeps the action's `limit` and queue itself, in the order of its lines.
  const own = { ...link.definition.options, ...restored?.options, limit: undefined };
  const options = withRetrying(session, write, own, isRestored);
  const { tabs } = session.records;
  let { sideEffect } = link.definition;
  let { payload } = request;

  if (write.record.files) {
    // A file enters no action, and so never the state.
    const { optimistic } = options;
    link.readParams ??= () => request.payload;
    payload = describeFiles(payload);
    if (typeof optimistic === 'function') {
      options.optimistic = (params, context) => describeFiles(optimistic(params, context)) as never;
    }
  }
  if (tabs) {
    // A tab that was frozen may get its reply before the news that its lock was stolen. A question to
    // the lock manager is answered after that news, and the outcome is then dropped.
    const send = sideEffect;
    sideEffect = (params, context) =>
      new Promise((resolve) => resolve(send(params, context))).finally(() => tabs.findHeld());
  }

  const delivery: Delivery = {
    requestId: write.record.id,
    order: restored?.order,
    effectOn: (newest) => (isRestored ? 'leave' : effectOn(session, write, request, newest)),
    onCall(call) {
      write.call = call;
      session.callCount++;
      if (!isRestored) addNewWrite(session, write, request);
    },
    onReady() {
      write.pause = undefined;
      wakeLines(session, write);
    },
    onEnding(ending) {
      const { reason } = ending.payload as { reason?: string };
      if (reason === STORE_ERROR) bringBackReplaced(session, write);
      followEnding(session, write, ending, isRestored);
    },
  };
  const definition = { ...link.definition, options, sideEffect };
  const linked = { ...link, definition, mode: MODES.parallel, delivery };
  return { ...request, payload, [LINK]: linked } as AsyncRequest;
}

function addNewWrite(session: Session, write: Write, request: AsyncRequest): void {
  const params = linkOf(request).readParams ? describeFiles(request.payload) : write.record.params;
  session.writes.set(write.record.id, write);
  session.madeWhileLoading?.push(write);
  chooseLines(session, write, request);
  updateWrite(session, write, { params, status: 'storing', isStored: false });
  addToList(session, write);
  saveWrite(session, write);
}

/** A write whose `dispatch` threw replaces nothing, so the write that it superseded waits again. */
function bringBackReplaced(session: Session, write: Write): void {
  const record = takeBackReplaced(session.records, write.record.id);
  if (!record) return;
  const older = createWrite(record, session.scansBegun);
  session.writes.set(record.id, older);
  tryToMakeRequest(session, older);
  updateWrite(session, older, { isStored: false });
  addToList(session, older);
  saveWrite(session, older);
  // Not now, since the store is in the middle of throwing.
  void Promise.resolve().then(() => resumeWrites(session));
}

/** The record stays as it is, so another tab or a later version of the app can still send it. */
function refuseHere(session: Session, write: Write, error: unknown): void {
  if (write.record.version <= session.settings.version) {
    session.records.report(error, 'restore', write.record.id);
  }
  updateWrite(session, write, { status: 'refused', error: serializeError(error) });
}

/** Throws if this version of the app has no action for the record. */
function requestFor({ settings }: Session, { record }: Write): AsyncRequest {
  const { actions, migrate } = settings;
  const { type, version, meta } = record;
  const old = { type, params: paramsWithFiles(record), version };
  const migrated = version < settings.version && synchronous(migrate?.(old), 'migrate');
  const current = version === settings.version ? old : migrated;
  const create = current && actions.get(current.type);
  if (create) return create(current.params, { meta, debounce: 0 }) as AsyncRequest;
  throw new Error(
    `redux-spud: the outbox has no action for ${type} of version ${version}. See "actions" and "migrate".`,
  );
}

/** Makes the write's request from its record, and says whether that worked. */
export function tryToMakeRequest(session: Session, write: Write): boolean {
  try {
    const request = (write.request ??= requestFor(session, write));
    // It may stand in its lines already, which then stay the same.
    if (!write.isInLine) chooseLines(session, write, request);
    const params = write.record.files ? describeFiles(request.payload) : request.payload;
    write.listed = { ...write.listed, type: request.meta.spud.type, params };
    return true;
  } catch (error) {
    if (!write.isInLine) chooseLines(session, write);
    refuseHere(session, write, error);
    return false;
  }
}

/** Puts a refused write back into its place, if this tab can send it. `resumeWrites` then starts it. */
export function clearRefusal(session: Session, write: Write): boolean {
  if (!tryToMakeRequest(session, write)) return false;
  moveWrite(session, write, { record: { ...write.record, refusal: undefined }, host: undefined });
  updateWrite(session, write, { status: 'waiting', attempts: 0, error: undefined });
  return true;
}

/** Starts a call for each listed write that lacks one, with an `order` that puts it before newer ones. */
export function resumeWrites(session: Session): void {
  // Taken now, so that a write which a subscriber dispatches meanwhile comes after all of these.
  const now = nextOrder(session.settings.runtime);
  let idle: Write[] = [];
  let previous = 0;

  /** Spreads them evenly below `next`, and above the call before it. */
  function startBefore(next: number): void {
    const lowest = Math.max(previous, next - 1);
    const step = (next - lowest) / (idle.length + 1);
    idle.forEach((write, at) => startCall(session, write, lowest + step * (at + 1)));
    idle = [];
    previous = next;
  }

  for (const write of [...session.list]) {
    if (write.call) startBefore(write.call.order);
    else idle.push(write);
  }
  startBefore(now);
}

function startCall(session: Session, write: Write, order: number): void {
  // A subscriber may have changed any of this while an earlier write was being dispatched.
  const isIdle = write.isListed && !write.call && !isRefused(write);
  if (!isIdle || session.isStopped || session.isOver || !tryToMakeRequest(session, write)) return;

  function start(options: AsyncActionOptions): void {
    const restored = { order, options: { condition: undefined, ...options } };
    const request = asWrite(session, write, write.request as AsyncRequest, restored);
    void session.settings.runtime.dispatch(request);
  }

  try {
    start({});
  } catch (error) {
    try {
      // A guess may need state that has not been loaded yet. The write does not.
      start({ optimistic: false });
      session.records.report(error, 'restore', write.record.id);
    } catch {
      refuseHere(session, write, error);
    }
  }
}
