// The outbox in a browser, with the real IndexedDB on a disk, real locks and real tabs.
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import * as spud from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { BROWSERS, echo, median } from '../timing.js';

const CURRENT = { ...spud, createOutbox };

/** Long enough for several of the messages that waiting tabs exchange each second. */
const STEADY_MS = 4000;

const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));
const never = () => new Promise(() => {});

function emptyDatabase() {
  const request = globalThis.indexedDB.deleteDatabase('redux-spud');
  return new Promise((resolve) => (request.onsuccess = resolve));
}

function openApp(sideEffect, options, library = CURRENT) {
  const add = library.createAsyncAction('add', sideEffect, { scope: ({ scope }) => scope });
  const outbox = library.createOutbox({ actions: [add], owner: () => 'ann', ...options });
  const store = legacy_createStore(
    combineReducers({ outbox: outbox.reducer }),
    applyMiddleware(outbox.middleware, library.spudMiddleware),
  );
  const untilList = (isRight) =>
    new Promise((resolve) => {
      const check = () => isRight(store.getState().outbox) && resolve(stop());
      const stop = store.subscribe(check);
      check();
    });
  return {
    write: (note) => store.dispatch(add({ scope: 'notes', ...note })),
    untilList,
    untilStored: () => untilList((list) => list.at(-1).isStored),
  };
}

/** It loads all the stored writes, says how large its heap then is, and closes when told to. */
export async function inOtherTab() {
  const channel = new BroadcastChannel('bench');
  channel.onmessage = ({ data }) => data === 'close' && globalThis.close();
  await openApp(never, { files: true }).untilList((list) => list.length);
  channel.postMessage(performance.memory?.usedJSHeapSize);
}

async function openOtherTab() {
  const channel = new BroadcastChannel('bench');
  globalThis.open('/other-tab', '_blank', 'noopener');
  const { data: heap } = await new Promise((resolve) => (channel.onmessage = resolve));
  return { heap, close: () => channel.postMessage('close') };
}

export const SCENARIOS = {
  /** Stores one write and sends one, again and again, so that `count` are always waiting. */
  async steadyLine(count, step, tabCount) {
    await emptyDatabase();
    let reply, onRequest;
    const app = openApp(() => new Promise((resolve) => ((reply = resolve), onRequest())));
    const nextRequest = () => new Promise((resolve) => (onRequest = resolve));
    const hasBegun = nextRequest();
    for (let id = 1; id < count; id++) app.write({ id });
    await Promise.all([hasBegun, app.untilStored()]);
    const others = [];
    while (others.length < tabCount - 1) others.push(await openOtherTab());

    const steps = {
      storing: () => (app.write({ id: 0 }), app.untilStored()),
      sending: () => (reply(), nextRequest()),
    };
    // The first round waits for the browser to catch up with the burst above.
    for (const run of Object.values(steps)) await run();
    let total = 0;
    let rounds = 0;
    for (const end = performance.now() + STEADY_MS; performance.now() < end; rounds++) {
      for (const [name, run] of Object.entries(steps)) {
        const start = performance.now();
        await run();
        if (name === step) total += performance.now() - start;
      }
    }
    for (const tab of others) tab.close();
    return total / rounds;
  },

  async singleWrite(release) {
    await emptyDatabase();
    const library =
      release === '0.3.0' ? await import('../../__tests__/fixtures/release-0.3.0.js') : CURRENT;
    const app = openApp(() => echo(performance.now()), {}, library);
    const times = [];
    while (times.length < 100) {
      await sleep(30);
      const start = performance.now();
      times.push((await app.write({})) - start);
    }
    return median(times);
  },

  async drain(order) {
    await emptyDatabase();
    let start;
    const send = spud.fetchJson(() => {
      // From the first request, so that storing the writes is left out.
      start ??= performance.now();
      return { url: '/slow', method: 'POST' };
    });
    const app = openApp(send, { order });
    await Promise.all(Array.from({ length: 200 }, (_, id) => app.write({ scope: `${id % 20}` })));
    return performance.now() - start;
  },

  async heap(kind) {
    await emptyDatabase();
    const app = openApp(never, { files: true });
    const bytes = new Uint8Array(10 * 2 ** 20).map(() => Math.random() * 256);
    for (let id = 0; id < 50; id++) {
      app.write({ id, photo: kind === '50 notes' ? null : new File([bytes], `${id}.jpg`) });
      await app.untilStored();
    }
    const { heap, close } = await openOtherTab();
    close();
    return heap / 2 ** 20;
  },
};

export const TABLES = [
  ...[1, 3].flatMap((tabCount) =>
    ['storing', 'sending'].map((step) => ({
      title: `IndexedDB, ${tabCount === 1 ? 'one tab' : 'three tabs'}, this many writes waiting: ms for ${step} one`,
      scenario: 'steadyLine',
      args: [step, tabCount],
      rows: [100, 1000, 10_000],
      engines: BROWSERS,
    })),
  ),
  {
    title: 'IndexedDB, a single write: ms from dispatch to its request',
    scenario: 'singleWrite',
    rows: ['0.3.0', 'This release'],
    engines: BROWSERS,
  },
  {
    title: 'IndexedDB, by order: ms to send 200 writes of 20 scopes to a server that takes 50 ms',
    scenario: 'drain',
    rows: ['scope', 'all'],
    engines: BROWSERS,
  },
  {
    title: 'IndexedDB, a tab that has loaded these writes: MB of heap',
    scenario: 'heap',
    rows: ['50 notes', '50 photos of 10 MB'],
    engines: ['chromium'],
  },
];
