import { combineReducers, configureStore, createSlice } from '@reduxjs/toolkit';
import { createAsyncAction, fetchJson, spudMiddleware, withOptimisticUpdates } from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { withPreview } from './previews.js';

// Two of the page's switches act here. A real app needs none of this.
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

function toFormData(note) {
  const body = new FormData();
  for (const [name, value] of Object.entries(note)) if (value !== undefined) body.set(name, value);
  return body;
}

export const addNote = createAsyncAction(
  'notes/add',
  fetchApi((note, { requestId, getState }) => ({
    url: '/notes',
    method: 'POST',
    headers: { 'Idempotency-Key': requestId, 'X-Owner': getState().user },
    body: toFormData(note),
  })),
  { optimistic: withPreview, mapParams: withPreview },
);

// Notes are kept by id, so one that is both loaded and sent again still shows once.
function keepNotes(state, list) {
  for (const note of list) state[note.id] = note;
}

export const notes = createSlice({
  name: 'notes',
  initialState: {},
  reducers: { found: (state, { payload }) => keepNotes(state, payload) },
  extraReducers: (builder) =>
    builder
      .addCase(loadNotes.done, (state, { payload }) => keepNotes(state, payload.result))
      .addCase(addNote.done, (state, { payload }) => keepNotes(state, [payload.result])),
});

export const switches = createSlice({
  name: 'switches',
  initialState: { isOffline: false, isPaused: false, isRefusing: false },
  reducers: { flipped: (state, { payload }) => ({ ...state, ...payload }) },
});

export const outbox = createOutbox({
  actions: [addNote],
  owner: (state) => state.user,
  canSend: (state) => !state.switches.isPaused,
  files: true,
});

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
});
