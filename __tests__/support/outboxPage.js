// The app of the outbox's browser tests. Its settings come from the URL.
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { createAsyncAction, fetchJson, spudMiddleware, withOptimisticUpdates } from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';

const settings = Object.fromEntries(new URLSearchParams(location.search));
const { name, user = 'ann', version = 1, backOff, concurrency, files } = settings;

/**
 * A clock that only timers move. It says how long the page has chosen to wait, and leaves out the
 * time that a busy machine adds.
 */
let waited = 0;
const setRealTimeout = window.setTimeout.bind(window);
window.setTimeout = (run, delay = 0) => {
  const due = waited + delay;
  return setRealTimeout(() => {
    waited = Math.max(waited, due);
    run();
  }, delay);
};

function toForm(json, photo) {
  const form = new FormData();
  form.set('json', JSON.stringify({ ...json, lastModified: photo.lastModified }));
  form.set('photo', photo);
  return form;
}

const sendNote = fetchJson(({ text, photo }, { requestId, getState }) => {
  const json = { text, tab: name, user: getState().user, sentAt: Date.now(), waited };
  const content = photo ? { body: toForm(json, photo) } : { json };
  return { url: '/notes', method: 'POST', headers: { 'Idempotency-Key': requestId }, ...content };
});

function createApp(options) {
  const add = createAsyncAction('notes/add', sendNote, { optimistic: (note) => note, concurrency });
  const faults = [];
  const heard = [];

  const outbox = createOutbox({
    actions: [add],
    owner: (state) => state.user,
    version: Number(version),
    migrate: ({ type, params }) => ({ type, params: { text: `${params.text} migrated` } }),
    retry: backOff && { delay: Number(backOff) },
    onError: (error, { step }) => faults.push(`${step} ${error?.name}`),
    ...(files && { files: true }),
    ...options,
  });

  const reducer = combineReducers({
    user: (state = user, { type, payload }) => (type === 'logIn' ? payload : state),
    notes: (state = [], action) =>
      add.done.match(action) ? [...state, action.payload.result.text] : state,
    outbox: outbox.reducer,
  });

  const hearDone = () => (next) => (action) => {
    if (add.done.match(action)) heard.push(action.payload.result.text);
    return next(action);
  };

  const store = legacy_createStore(
    withOptimisticUpdates(reducer),
    applyMiddleware(outbox.middleware, spudMiddleware, hearDone),
  );

  return {
    faults,
    heard,
    getState: store.getState,
    write: (text, extra) => store.dispatch(add({ text, extra })),
    writePhoto: (text, photo, extra) => store.dispatch(add({ text, photo, extra })),
    discard: (id) => store.dispatch(outbox.discard(id)),
    logIn: (payload) => store.dispatch({ type: 'logIn', payload }),
  };
}

window.app = createApp();
window.waited = () => waited;

if (settings.secondOutbox) {
  const storage = {
    getAllKeys: () => Object.keys(localStorage),
    getItem: (key) => localStorage.getItem(key),
    setItem: (key, value) => localStorage.setItem(key, value),
    removeItem: (key) => localStorage.removeItem(key),
  };
  window.secondApp = createApp({ storage });
}

// In the same tick as the store is made, so before the storage has been read.
if (sessionStorage.writeOnLoad) window.app.write(sessionStorage.writeOnLoad);
