// The outbox's middleware for one store. It follows the owner, hands writes and commands to that
// owner's session, and keeps the reducer's list up to date.
import type { MiddlewareAPI } from 'redux';
import { droppingGuesses, followUps } from '../actions/followUps.js';
import { isRequest, linkedAction } from '../actions/link.js';
import { spudOf } from '../actions/recognize.js';
import { GUESSES, type AsyncRequest, type Task } from '../actions/shapes.js';
import type { LooseAction } from '../bindings/handle.js';
import {
  asBlocked,
  hasRealClock,
  linkOf,
  noteChild,
  type Runtime,
} from '../middleware/delivery.js';
import { hear } from './hearing.js';
import { createIndexedDbStorage } from './indexedDb.js';
import { createListTeller, LISTED } from './list.js';
import { announceLogOut, unopenedStores } from './logOuts.js';
import type { OutboxErrorInfo, OutboxOptions } from './options.js';
import {
  arrivalOf,
  findCallOfOtherOwner,
  noOwnerError,
  ownerIn,
  watchTimeTravel,
  type Arrival,
} from './owners.js';
import type { Records } from './records.js';
import {
  addWrite,
  closeSession,
  updateLockAndListeners,
  openSession,
  runOutboxCommand,
} from './session.js';
import { createStorage, type RawStorage, type Report } from './storage.js';
import { connectTabs, PREFIX } from './tabs.js';
import { giveTurns } from './turns.js';
import type { Session } from './writes.js';

/** `spudMiddleware` answers it with the store's runtime. */
const ASK_FOR_RUNTIME = /* @__PURE__ */ linkedAction('outbox', (runtime) => runtime);

type Next = (action: unknown) => unknown;
export type Handler = (action: unknown, next: Next) => unknown;

function logFault(error: unknown, { step, id }: OutboxErrorInfo): void {
  console.error(`redux-spud: the outbox could not ${step} ${id ?? 'its storage'}:`, error);
}

export function createHandler(
  store: MiddlewareAPI,
  actions: Map<string, LooseAction>,
  options: OutboxOptions,
): Handler {
  const { storage = createIndexedDbStorage(), version = 1, onError = logFault } = options;
  const tellExplorer = (error: unknown): void => runtime.onOutboxError?.(error);
  const report: Report = (error, step, id) => {
    tellExplorer(error);
    new Promise((resolve) => resolve(onError(error, { step, id }))).catch(tellExplorer);
  };
  const getState = (): unknown => store.getState();
  const history = watchTimeTravel(getState);
  const tellList = createListTeller(store, actions, report);
  /** Newest first. */
  const arrivals: Arrival[] = [];
  let runtime: Runtime;
  let records: Records | undefined;
  let session: Session | undefined;
  /** Whether actions pass this middleware on their way to `spudMiddleware`. */
  let isBeforeSpudMiddleware = false;
  let depth = 0;
  let isWakeDue = false;

  function createRecords(raw: RawStorage): Records {
    // The race explorer's stores have a virtual clock. Each is alone, and must do no real I/O.
    const isReal = hasRealClock(runtime);
    const created: Records = {
      storage: createStorage(raw, report, isReal),
      tabs: isReal ? connectTabs((message) => hear(created, session, message)) : undefined,
      report,
      unsaved: new Map(),
      ended: new Set(),
      replaced: new Map(),
      damaged: new Set(),
      lastSequence: 0,
    };
    return created;
  }

  /** Says whether the session is that of the owner whom the state names. */
  function followOwner(isWriting?: boolean): boolean {
    runtime ??= store.dispatch(ASK_FOR_RUNTIME) as unknown as Runtime;
    unopenedStores.delete(catchUp);
    history.look(depth > 0);
    const owner = ownerIn(getState(), options.owner);
    if (!storage || owner === session?.owner) return true;
    // A write is blocked only if the DevTools are certainly showing an old state.
    const isTimeTravel = isWriting ? history.isPast() : history.mayBePast();
    const hasHadOwner = arrivals.length > 0;
    if (hasHadOwner && isTimeTravel) return false;

    const ended = session;
    if (ended) announceLogOut(ended);
    arrivals.unshift(arrivalOf(runtime, owner));
    records ??= createRecords(storage);
    const settings = { ...options, actions, version, runtime, records, catchUp, wake };
    session = owner === undefined ? undefined : openSession(settings, owner);
    if (ended) closeSession(ended);
    return true;
  }

  function catchUp(isListOutdated = false): boolean {
    const isPresent = followOwner();
    if (storage) tellList(session, isListOutdated);
    return isPresent;
  }

  function wake(): void {
    if (isWakeDue) return;
    isWakeDue = true;
    void Promise.resolve().then(() => {
      isWakeDue = false;
      const isPresent = catchUp();
      if (!session) return;
      if (isPresent) giveTurns(session);
      updateLockAndListeners(session);
    });
  }

  /** Has `withOptimisticUpdates` drop the list and its guesses in the action that changes the owner. */
  function watchForLeaving(): void {
    const watched = session;
    if (!watched?.list.length) return;
    const state = Object(getState()) as object;
    // Read here: a follow-up that held the state would keep each copy of the list in memory for longer.
    const hasGuesses = GUESSES in state;
    const dropping = (type: string) => droppingGuesses(type, [], [...watched.writes.keys()]);
    followUps.set(state, (confirmed) => {
      // The DevTools reduce old actions again outside of any dispatch.
      if (!depth) return undefined;
      if (ownerIn(confirmed, options.owner) !== watched.owner) return dropping(LISTED);
      // Were `clearAll` to take the guesses one by one, the rest would run again each time.
      const isClearing = runtime.clearing && watched.isStopped && hasGuesses;
      return isClearing ? dropping(`${PREFIX}cleared`) : undefined;
    });
  }

  function passWrite(request: AsyncRequest, next: Next): unknown {
    const { type } = request.meta.spud;
    if (!storage) {
      throw new Error('redux-spud: there is no IndexedDB here. Give createOutbox a "storage".');
    }

    function block(cause: string): unknown {
      report(new Error(`redux-spud: ${type} was blocked, since ${cause}.`), 'store');
      return next(asBlocked(request));
    }

    if (!followOwner(true)) return block("the state is an earlier owner's");
    if (!session) throw noOwnerError(type, getState(), options.owner);
    const stranger = findCallOfOtherOwner(arrivals, linkOf(request).origin?.call);
    if (stranger) return block(`${stranger.definition.type} began under another owner`);
    return addWrite(session, request, next);
  }

  function pass(action: unknown, next: Next): unknown {
    const spud = spudOf(action);
    const isOurs = !!spud && actions.has(spud.type);
    if (isRequest(action)) {
      // A restored write has its delivery already.
      const request = action as AsyncRequest;
      const isNewWrite = isOurs && !linkOf(request).delivery;
      const task = isNewWrite ? passWrite(request, next) : next(action);
      noteChild(runtime, request, task as Task<unknown> | undefined);
      return task;
    }
    if (isOurs && spud.phase === 'started' && !isBeforeSpudMiddleware) {
      throw new Error('redux-spud: outbox.middleware must come before spudMiddleware.');
    }
    if (session && spud?.phase === 'clearAll') session.isStopped = true;
    const result = next(action);
    // The app's reducers may have emptied the list with the rest of the state.
    if (spud?.phase === 'clearAll') catchUp(true);
    if (session) runOutboxCommand(session, action);
    return result;
  }

  // A middleware may not dispatch while the store is being made.
  unopenedStores.add(catchUp);
  wake();

  return (action, next) => {
    if (action === ASK_FOR_RUNTIME) {
      isBeforeSpudMiddleware = true;
      return next(action);
    }
    history.look(depth++ > 0);
    try {
      followOwner();
      watchForLeaving();
      return pass(action, next);
    } finally {
      history.look(true);
      depth--;
      catchUp();
      watchForLeaving();
      // Any action may change what `canSend` says, or free a scope.
      if (session?.callCount) wake();
    }
  };
}
