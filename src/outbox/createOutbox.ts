// The outbox's middleware: it follows the owner, and hands writes and commands to that owner's session.
import type { MiddlewareAPI } from 'redux';
import { isRequest, linkedAction } from '../actions/link.js';
import { spudOf } from '../actions/recognize.js';
import type { AsyncRequest } from '../actions/shapes.js';
import type { LooseAction } from '../bindings/handle.js';
import { check, mistake } from '../checks/check.js';
import { A_NAME } from '../checks/rules.js';
import { guarded, ignore } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import type { Runtime } from '../middleware/runtime.js';
import { linkOf } from '../middleware/sharing.js';
import { createIndexedDbStorage } from './indexedDb.js';
import {
  checkOutboxOptions,
  type Outbox,
  type OutboxErrorInfo,
  type OutboxOptions,
} from './options.js';
import { createRecordStore, type Report } from './records.js';
import { endBackOff } from './sending.js';
import {
  addWrite,
  closeSession,
  DISCARD,
  FLUSH,
  openSession,
  RETRY,
  runOutboxCommand,
} from './session.js';
import { ALL, listReducer, newsAction, type Session } from './writes.js';

/** `spudMiddleware` answers it with the store's runtime. */
const ASK_FOR_RUNTIME = /* @__PURE__ */ linkedAction('outbox', (runtime) => runtime);

type Next = (action: unknown) => unknown;
type Handler = (action: unknown, next: Next) => unknown;

/**
 * Keeps the calls of these actions until the server has answered them, through reloads, crashes and
 * time offline. They are sent one at a time, in order, and at least once.
 *
 * @example
 * const outbox = createOutbox({ actions: [addNote, removeNote] });
 * const middleware = applyMiddleware(outbox.middleware, spudMiddleware);
 */
export function createOutbox(options: OutboxOptions): Outbox {
  const actions = checkOutboxOptions(options);
  // A dynamic middleware runs both stages again whenever its list changes.
  const handlers = new WeakMap<MiddlewareAPI, Handler>();
  const command = (type: string) => (id?: string) => {
    if (id === undefined) return { type };
    check(id, A_NAME, 'the id of a write');
    return { type, payload: id };
  };

  return {
    middleware(store) {
      const handle = getOrAdd(handlers, store, () => createHandler(store, actions, options));
      return (next) => (action) => handle(action, next);
    },
    reducer: listReducer,
    flush: () => ({ type: FLUSH }),
    retry: command(RETRY),
    discard: command(DISCARD),
  } as Outbox;
}

function logFault(error: unknown, { step, id }: OutboxErrorInfo): void {
  console.error(`redux-spud: the outbox could not ${step} ${id ?? 'its storage'}:`, error);
}

function createHandler(
  store: MiddlewareAPI,
  actions: Map<string, LooseAction>,
  options: OutboxOptions,
): Handler {
  const {
    owner: selectOwner = () => '',
    storage = createIndexedDbStorage(),
    version = 1,
    onError = logFault,
  } = options;
  const report: Report = (error, step, id) =>
    void new Promise((resolve) => resolve(onError(error, { step, id }))).catch(ignore);
  const records = storage && createRecordStore(storage, report);
  let session: Session | undefined;
  let isListOutdated = !!records;
  let runtime: Runtime;
  /** Whether actions pass this middleware on their way to `spudMiddleware`. */
  let comesFirst = false;

  function followOwner(): void {
    runtime ??= store.dispatch(ASK_FOR_RUNTIME) as unknown as Runtime;
    // What it throws is for the dispatch of a write, and must not break every other action.
    const given = guarded(() => selectOwner(store.getState()));
    const owner = typeof given === 'string' || Number.isFinite(given) ? String(given) : undefined;
    if (!records || owner === session?.owner) return;
    const ended = session;
    session =
      owner === undefined
        ? undefined
        : openSession({ ...options, actions, version, runtime, records, report, catchUp }, owner);
    isListOutdated = true;
    if (ended) closeSession(ended);
  }

  function catchUp(): void {
    followOwner();
    const news = isListOutdated ? ALL : session?.news;
    isListOutdated = false;
    if (session) session.news = undefined;
    try {
      if (news) store.dispatch(newsAction(session, news));
    } catch (error) {
      report(error, 'list');
    }
  }

  function sessionFor(type: string): Session {
    if (session) return session;
    if (!records)
      throw new Error('redux-spud: there is no IndexedDB here. Give createOutbox a "storage".');
    const owner = selectOwner(store.getState());
    throw mistake(`the owner of the write ${type}`, 'an id', owner, 'Log in first');
  }

  // A middleware may not dispatch while the store is being made.
  void Promise.resolve().then(catchUp);
  (globalThis as Partial<EventTarget>).addEventListener?.('online', () =>
    session?.writes.forEach(endBackOff),
  );

  return (action, next) => {
    if (action === ASK_FOR_RUNTIME) {
      comesFirst = true;
      return next(action);
    }
    const spud = spudOf(action);
    const isOurs = !!spud && actions.has(spud.type);
    followOwner();
    try {
      const request = action as AsyncRequest;
      // A restored write has its delivery already.
      if (isOurs && isRequest(action) && !linkOf(request).delivery)
        return addWrite(sessionFor(spud.type), request, next);
      if (isOurs && spud.phase === 'started' && !comesFirst) {
        throw new Error('redux-spud: outbox.middleware must come before spudMiddleware.');
      }
      if (session && spud?.phase === 'clearAll') session.isStopped = true;
      const result = next(action);
      // The app's reducers may have emptied the list with the rest of the state.
      isListOutdated ||= !!session && spud?.phase === 'clearAll';
      if (session) runOutboxCommand(session, action);
      return result;
    } finally {
      catchUp();
    }
  };
}
