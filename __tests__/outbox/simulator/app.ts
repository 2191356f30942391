// The app that every page runs, written as a user of the library would write it.
import { loadLibrary } from './library';
import { Blob } from './platform/values';

export const describeFile = (file) =>
  file && [file.name, file.type, file.lastModified, Blob.textOf(file)].join();

/** `watcher` is told what a middleware, a subscriber and the two `onError`s hear. */
export function startApp(page, { mode, order, hasFiles, canPause }, user, watcher) {
  const spud = loadLibrary(page.globals);
  const { createAsyncAction, selectConfirmed } = spud;

  const send = spud.fetchJson(({ note, text, photo }, { requestId }) => ({
    url: '/notes',
    json: { key: requestId, note, text, photo: describeFile(photo) },
  }));
  const options = { optimistic: () => ({}), ...(order && { scope: ({ note }) => note }) };
  const writes = {
    add: createAsyncAction('add', send, options),
    save: createAsyncAction('save', send, {
      ...options,
      key: ({ note }) => note,
      concurrency: mode,
    }),
  };
  const steps = spud.workflow((run, context) => run(context));
  const mapParams = () => undefined;
  const workflows = {
    plain: createAsyncAction('flow', steps, { mapParams, concurrency: 'latest', timeout: 30_000 }),
    retrying: createAsyncAction('flow again', steps, { mapParams, retry: 1 }),
  };
  const refuseLater = () => new Promise((_, reject) => page.setTimeout(reject, 3000, 'No'));
  const switchAccount = createAsyncAction('switch', refuseLater, { optimistic: true });

  const outbox = spud.createOutbox({
    actions: Object.values(writes),
    owner: (state) => state.user,
    storage: page.storage,
    version: page.version,
    migrate: ({ type, params }) => ({ type, params }),
    onError: (error, info) => watcher.onFault(page, error, info),
    ...(order && { order }),
    ...(hasFiles && { files: true }),
    ...(canPause && { canSend: (state) => !state.isPaused }),
  });

  function reduce(state, action) {
    const { type, payload, meta } = action;
    if (type === 'reset') state = { ...state, rows: [], outbox: undefined };
    const list = outbox.reducer(state.outbox, action);
    if (list !== state.outbox) state = { ...state, outbox: list };
    if (type === 'user') return { ...state, user: payload, rows: [] };
    if (type === 'pause') return { ...state, isPaused: payload };
    if (switchAccount.done.match(action)) return { ...state, user: payload.params };
    // It does not look for a repeat, so an ending that is applied twice shows.
    if (writes.add.done.match(action) || writes.save.done.match(action))
      return { ...state, rows: [...state.rows, meta.spud.requestId] };
    return state;
  }

  const spy = () => (next) => (action) => {
    const { type, phase, requestId } = action.meta?.spud ?? {};
    if (type in writes && requestId) watcher.onEvent(page, phase, requestId, action.payload);
    return next(action);
  };
  const onError = (error, { source }) => source === 'sideEffect' || watcher.onBug(page, error);
  const store = spud.legacy_createStore(
    spud.withOptimisticUpdates(reduce),
    { user, rows: [], isPaused: false },
    spud.applyMiddleware(outbox.middleware, spud.createSpudMiddleware({ onError }), spy),
  );
  store.subscribe(() => watcher.onState(page));

  return {
    ...store,
    spud,
    outbox,
    writes,
    workflows,
    switchAccount,
    confirmed: () => selectConfirmed(store.getState()),
  };
}
