// The app of the outbox's browser tests. Its settings come from the URL.
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { createAsyncAction, fetchJson, spudMiddleware, withOptimisticUpdates } from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';

const settings = Object.fromEntries(new URLSearchParams(location.search));
const { name, user = 'ann', version = 1, backOff } = settings;
const faults = [];

const add = createAsyncAction(
  'notes/add',
  fetchJson((note, { requestId, getState }) => ({
    url: '/notes',
    method: 'POST',
    headers: { 'Idempotency-Key': requestId },
    json: { text: note.text, tab: name, user: getState().user },
  })),
  { optimistic: (note) => note },
);

const outbox = createOutbox({
  actions: [add],
  owner: (state) => state.user,
  version: Number(version),
  migrate: ({ type, params }) => ({ type, params: { text: `${params.text} migrated` } }),
  retry: backOff && { delay: Number(backOff) },
  onError: (error, { step }) => faults.push(`${step} ${error?.name}`),
});

const reducer = combineReducers({
  user: (state = user, { type, payload }) => (type === 'logIn' ? payload : state),
  notes: (state = [], action) =>
    add.done.match(action) ? [...state, action.payload.result.text] : state,
  outbox: outbox.reducer,
});

const store = legacy_createStore(
  withOptimisticUpdates(reducer),
  applyMiddleware(outbox.middleware, spudMiddleware),
);

window.app = {
  faults,
  getState: store.getState,
  write: (text, extra) => store.dispatch(add({ text, extra })),
  logIn: (payload) => store.dispatch({ type: 'logIn', payload }),
};

// In the same tick as the store is made, so before the storage has been read.
if (sessionStorage.writeOnLoad) window.app.write(sessionStorage.writeOnLoad);
