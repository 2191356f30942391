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
import { echo } from '../timing.js';

/** Each size runs for this long, so that a large one is warm too. */
const LEAST_MS = 5000;

/** Stores `count` writes offline, restores them in a new store, and sends them. Gives each step's ms. */
async function timeSteps(count, { hasList, hasGuesses }) {
  const disk = new Map();
  let onDisk;
  const diskHolds = (size) =>
    new Promise((resolve) => (onDisk = () => disk.size === size && resolve()));
  const storage = {
    getAllKeys: () => [...disk.keys()],
    getItem: (key) => disk.get(key),
    setItem: (key, value) => (disk.set(key, value), onDisk()),
    removeItem: (key) => (disk.delete(key), onDisk()),
  };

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

export const SCENARIOS = {
  async outbox(count, step, options) {
    // Under Web Locks the first store would count as a tab that is still open.
    delete globalThis.navigator;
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

export const TABLES = VARIANTS.flatMap(([name, options, rows]) =>
  ['storing', 'restoring', 'sending'].map((step) => ({
    title: `The outbox${name}: ${step}, µs for each write`,
    scenario: 'outbox',
    args: [step, options],
    rows,
    engines: ['node'],
  })),
);
