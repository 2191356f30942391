import { configureStore, createReducer } from '@reduxjs/toolkit';
import {
  asyncStatusReducer,
  createAsyncAction,
  fetchJson,
  spudMiddleware,
  withRecovery,
} from 'redux-spud';

const fetchApi = fetchJson.withDefaults({
  baseUrl: '/api',
  headers: ({ getState }) => ({ authorization: `Bearer ${getState().token}` }),
});

export const renewSession = createAsyncAction(
  'session/renew',
  fetchApi(() => ({ url: '/session', method: 'POST' })),
  { keepData: false },
);
export const expireSession = createAsyncAction(
  'session/expire',
  fetchApi(() => ({ url: '/session', method: 'DELETE' })),
);

const fetchInSession = (describe) =>
  withRecovery(fetchApi(describe), {
    when: (error) => error.status === 401,
    recover: renewSession,
  });

export const fetchBirds = createAsyncAction(
  'birds/list',
  fetchInSession(() => '/birds'),
);

// The scope makes a load wait for a save of the same bird, so it never brings an old note.
export const fetchBird = createAsyncAction(
  'birds/fetch',
  fetchInSession((id) => `/birds/${id}`),
  { key: (id) => id, scope: (id) => id },
);

export const saveNote = createAsyncAction(
  'notes/save',
  fetchInSession(({ id, note }) => ({ url: `/birds/${id}`, method: 'PUT', json: { note } })),
  {
    key: ({ id }) => id,
    scope: ({ id }) => id,
    concurrency: 'keepLatest',
    debounce: 400,
    maxWait: 3000,
  },
);

const token = createReducer(null, (builder) =>
  builder.addCase(renewSession.done, (_, { payload }) => payload.result.token),
);

export const store = configureStore({
  reducer: { token, asyncStatus: asyncStatusReducer },
  middleware: (defaults) => defaults().prepend(spudMiddleware),
});
