import { createRequire } from 'node:module';
import * as spudByImport from 'redux-spud';
import * as outboxByImport from 'redux-spud/outbox';

const require = createRequire(import.meta.url);
const { applyMiddleware, combineReducers, createStore } = require('redux');

for (const spud of [spudByImport, require('redux-spud')]) {
  for (const { createOutbox } of [outboxByImport, require('redux-spud/outbox')]) {
    const disk = new Map();
    const storage = {
      getAllKeys: () => [...disk.keys()],
      getItem: (key) => disk.get(key),
      setItem: (key, value) => disk.set(key, value),
      removeItem: (key) => disk.delete(key),
    };
    const save = spud.createAsyncAction('save', () => 'result', { optimistic: () => 'guess' });
    const outbox = createOutbox({ actions: [save], storage });
    const saved = (state = '', action) => (save.done.match(action) ? action.payload.result : state);
    const { dispatch, getState } = createStore(
      spud.withOptimisticUpdates(combineReducers({ saved, outbox: outbox.reducer })),
      applyMiddleware(outbox.middleware, spud.spudMiddleware),
    );
    const task = dispatch(save());
    const before = `${getState().saved} ${getState().outbox[0].status}`;
    await task;
    console.log(`${before}, ${getState().saved} ${getState().outbox.length}`);
  }
}
