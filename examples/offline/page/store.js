import { combineReducers, configureStore, createSlice } from '@reduxjs/toolkit';
import {
  createAsyncAction,
  fetchJson,
  selectConfirmed,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';

// The page's two switches act here. A real app needs none of this.
const fetchApi = fetchJson.withDefaults({
  baseUrl: '/api',
  headers({ getState }) {
    const { isOffline, isRefusing } = getState().switches;
    if (isOffline) throw new TypeError('Failed to fetch');
    return { 'x-refuse': String(isRefusing) };
  },
});

export const loadNotes = createAsyncAction(
  'notes/load',
  fetchApi(() => '/notes'),
);

export const addNote = createAsyncAction(
  'notes/add',
  fetchApi((note, { requestId, getState }) => ({
    url: '/notes',
    method: 'POST',
    headers: { 'Idempotency-Key': requestId, 'X-Owner': getState().user },
    json: note,
  })),
  { optimistic: (note) => note },
);

// Notes are kept by id, so one that is both loaded and sent again still shows once.
function keepNotes(state, list) {
  for (const note of list) state[note.id] = note;
}

const notes = createSlice({
  name: 'notes',
  initialState: {},
  reducers: { savedElsewhere: (state, { payload }) => keepNotes(state, payload) },
  extraReducers: (builder) =>
    builder
      .addCase(loadNotes.done, (state, { payload }) => keepNotes(state, payload.result))
      .addCase(addNote.done, (state, { payload }) => keepNotes(state, [payload.result])),
});

export const switches = createSlice({
  name: 'switches',
  initialState: { isOffline: false, isRefusing: false },
  reducers: { flipped: (state, { payload }) => ({ ...state, ...payload }) },
});

export const outbox = createOutbox({ actions: [addNote], owner: (state) => state.user });

const readSaved = (place, name) => JSON.parse(place.getItem(name)) ?? undefined;

export const store = configureStore({
  reducer: withOptimisticUpdates(
    combineReducers({
      user: () => 'guest',
      notes: notes.reducer,
      switches: switches.reducer,
      outbox: outbox.reducer,
    }),
  ),
  middleware: (getDefault) => getDefault().prepend(outbox.middleware, spudMiddleware),
  preloadedState: {
    notes: readSaved(localStorage, 'notes'),
    switches: readSaved(sessionStorage, 'switches'),
  },
});

// The outbox keeps the notes that wait. Keeping the confirmed ones is the app's job.
let saved = store.getState();
store.subscribe(() => {
  const state = selectConfirmed(store.getState());
  if (state.notes !== saved.notes) localStorage.setItem('notes', JSON.stringify(state.notes));
  if (state.switches !== saved.switches)
    sessionStorage.setItem('switches', JSON.stringify(state.switches));
  saved = state;
});

// Otherwise this tab would save its notes over those of another.
addEventListener('storage', ({ key, newValue }) => {
  if (key !== 'notes' || !newValue) return;
  const unknown = Object.values(JSON.parse(newValue)).filter(({ id }) => !saved.notes[id]);
  store.dispatch(notes.actions.savedElsewhere(unknown));
});
