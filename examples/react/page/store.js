import { combineReducers, configureStore, createReducer } from '@reduxjs/toolkit';
import {
  asyncStatusReducer,
  createAsyncAction,
  fetchJson,
  spudMiddleware,
  withOptimisticUpdates,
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
  { scope: 'list', keepData: false },
);

// The star shows at once. The scope sends taps, and loads of the list, to the server in order.
export const starBird = createAsyncAction(
  'birds/star',
  fetchInSession(({ id, starred }) => ({ url: `/birds/${id}`, method: 'PUT', json: { starred } })),
  { optimistic: true, scope: 'list' },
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

// There is no rollback to write: a star that the server refuses was never confirmed.
const birds = createReducer([], (builder) =>
  builder
    .addCase(fetchBirds.done, (_, { payload }) => payload.result)
    .addCase(starBird.done, (list, { payload: { params } }) => {
      list.find(({ id }) => id === params.id).starred = params.starred;
    }),
);

export const store = configureStore({
  reducer: withOptimisticUpdates(
    combineReducers({ token, birds, asyncStatus: asyncStatusReducer }),
  ),
  middleware: (defaults) => defaults().prepend(spudMiddleware),
});
