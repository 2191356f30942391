import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import {
  asyncStatusReducer,
  createAsyncActions,
  fetchJson,
  spudMiddleware,
  streamed,
} from 'redux-spud';

/** Yields the fraction that has arrived. */
async function* downloadGuide(_, { signal }) {
  const response = await fetch('/api/guide', { signal });
  const total = Number(response.headers.get('content-length'));
  const reader = response.body.getReader();
  let received = 0;
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    received += chunk.value.length;
    yield received / total;
  }
  return received;
}

export const actions = createAsyncActions({
  search: {
    type: 'search',
    sideEffect: fetchJson((q) => ({ url: '/api/birds', query: { q } })),
    concurrency: 'latest',
    debounce: 200,
  },
  report: {
    type: 'report',
    sideEffect: fetchJson((id) => ({ url: `/api/birds/${id}`, method: 'POST' })),
    key: (id) => id,
    concurrency: 'join',
  },
  guide: { type: 'guide', sideEffect: streamed(downloadGuide), concurrency: 'toggle' },
});

export const store = createStore(
  combineReducers({ asyncStatus: asyncStatusReducer }),
  applyMiddleware(spudMiddleware),
);
