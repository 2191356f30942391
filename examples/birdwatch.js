// A success, a failure and a cancellation against a real HTTP server: npm start
import { applyMiddleware, combineReducers, legacy_createStore as createStore } from 'redux';
import {
  asyncStatusReducer,
  createAsyncAction,
  selectAsyncState,
  spudMiddleware,
} from 'redux-spud';
import { startBirdApi } from './birdApi.js';

const api = await startBirdApi();

const fetchBird = createAsyncAction('birds/fetch', async (id, { signal }) => {
  const response = await fetch(`${api.origin}/api/birds/${id}`, { signal });
  const body = await response.json();
  if (!response.ok) throw new Error(`${body.why} (${response.status})`);
  return body;
});

function seen(state = [], action) {
  return fetchBird.done.match(action) ? [...state, action.payload.result.name] : state;
}

const store = createStore(
  combineReducers({ seen, asyncStatus: asyncStatusReducer }),
  applyMiddleware(spudMiddleware),
);

store.subscribe(() => {
  const { status, data, error } = selectAsyncState(store.getState(), fetchBird);
  const detail = status === 'success' ? data.name : error?.message;
  console.log(detail ? `  ${status}: ${detail}` : `  ${status}`);
});

console.log('A bird that exists');
await store.dispatch(fetchBird(1));

console.log('A bird that does not');
await store.dispatch(fetchBird(99)).settled();

console.log('A bird that we stop waiting for');
const task = store.dispatch(fetchBird(2));
setTimeout(() => task.cancel('it began to rain'), 50);
console.log(`  cancelled: ${(await task.settled()).reason}`);

console.log(`Seen today: ${store.getState().seen.join(', ')}`);
api.stop();
