// The outbox's own cost for each write. The storage is a Map, so the disk's time is left out.
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import {
  asyncStatusReducer,
  clearAll,
  createAsyncAction,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { echo, time } from '../timing.js';

/** Each size runs for this long, so that a large one is warm too. */
const LEAST_MS = 5000;

function storageOn(disk, onChange) {
  // Node 24 has Web Locks, under which each store would count as a tab that is still open.
  delete globalThis.navigator;
  return {
    getAllKeys: () => [...disk.keys()],
    getItem: (key) => disk.get(key),
    setItem: (key, value) => (disk.set(key, value), onChange?.()),
    removeItem: (key) => (disk.delete(key), onChange?.()),
  };
}

/** Stores `count` writes offline, restores them in a new store, and sends them. Gives each step's ms. */
async function timeSteps(count, { hasList, hasGuesses }) {
  const disk = new Map();
  let onDisk;
  const diskHolds = (size) =>
    new Promise((resolve) => (onDisk = () => disk.size === size && resolve()));
  const storage = storageOn(disk, () => onDisk());

  function open(sideEffect) {
    const add = createAsyncAction('add', sideEffect, {
      optimistic: hasGuesses && ((note) => note),
    });
    const outbox = createOutbox({ actions: [add], storage });
    const reducer = combineReducers({
      notes: (notes = [], action) =>
        hasGuesses && add.done.match(action) ? [...notes, action.payload.result] : notes,
      asyncStatus: asyncStatusReducer,
      ...(hasList && { outbox: outbox.reducer }),
    });
    const middleware = applyMiddleware(outbox.middleware, spudMiddleware);
    return { add, ...legacy_createStore(withOptimisticUpdates(reducer), middleware) };
  }

  let start = performance.now();
  const times = {};
  function lap(step) {
    times[step] = performance.now() - start;
    start = performance.now();
  }

  const stored = diskHolds(count);
  const first = open(() => new Promise(() => {}));
  for (let id = 0; id < count; id++) first.dispatch(first.add({ id, text: `note ${id}` }));
  await stored;
  lap('storing');
  // Stops its timeout, and keeps the records.
  first.dispatch(clearAll());
  lap('clearing');

  const sent = diskHolds(0);
  // The first request goes out when all the writes have been dispatched again.
  open((note) => (note.id || lap('restoring'), echo(note)));
  await sent;
  lap('sending');
  return times;
}

/** How the write of each other scope is kept waiting. */
const HOLDS = {
  'in a back-off': { retry: { delay: 3_600_000 } },
  'held by canSend': { canSend: (_, { params }) => params.isFree },
};

function openWithScopes(sideEffect, options) {
  const storage = storageOn(new Map());
  const add = createAsyncAction('add', sideEffect, { scope: ({ id }) => `note ${id}` });
  const outbox = createOutbox({ actions: [add], storage, order: 'scope', ...options });
  const { dispatch } = legacy_createStore(
    () => 0,
    applyMiddleware(outbox.middleware, spudMiddleware),
  );
  return { write: (note) => dispatch(add(note)), stop: () => dispatch(clearAll()) };
}

export const SCENARIOS = {
  async besideWaitingScopes(count, hold) {
    const send = (note) =>
      note.isFree ? echo(note) : Promise.reject(new TypeError('Failed to fetch'));
    const { write, stop } = openWithScopes(send, HOLDS[hold]);
    for (let id = 1; id < count; id++) write({ id, isFree: false });
    const cost = await time(1, () => write({ id: 0, isFree: true }));
    stop();
    return cost;
  },

  async amongReadyScopes(count) {
    const { write } = openWithScopes(echo);
    return time(count, () => Promise.all(Array.from({ length: count }, (_, id) => write({ id }))));
  },

  async outbox(count, step, options) {
    let fastest = Infinity;
    for (const start = performance.now(); performance.now() - start < LEAST_MS;) {
      fastest = Math.min(fastest, (await timeSteps(count, options))[step]);
    }
    return (fastest * 1000) / count;
  },
};

const VARIANTS = [
  ['', {}, [100, 1000, 10_000]],
  [' with its reducer', { hasList: true }, [100, 1000, 10_000]],
  [' with its reducer and guesses', { hasList: true, hasGuesses: true }, [100, 1000]],
];

const STEP_TABLES = VARIANTS.flatMap(([name, options, rows]) =>
  ['storing', 'restoring', 'sending'].map((step) => ({
    title: `The outbox${name}: ${step}, µs for each write`,
    scenario: 'outbox',
    args: [step, options],
    rows,
    engines: ['node'],
  })),
);

const BY_SCOPES = { rows: [10, 100, 1000, 10_000], engines: ['node'] };

export const TABLES = [
  ...STEP_TABLES,
  {
    title: 'The outbox, with this many scopes ready: µs to store and send a write',
    scenario: 'amongReadyScopes',
    ...BY_SCOPES,
  },
  ...Object.keys(HOLDS).map((hold) => ({
    title: `The outbox, with this many scopes ${hold}: µs to store and send a write`,
    scenario: 'besideWaitingScopes',
    args: [hold],
    ...BY_SCOPES,
    // `canSend` is asked about each of them at each step, so 10,000 would take minutes to set up.
    ...(HOLDS[hold].canSend && { rows: [10, 100, 1000] }),
  })),
];
