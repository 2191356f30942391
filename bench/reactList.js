// A list whose rows each have their own hook on one action. Needs a browser.
import { createElement } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { asyncStatusReducer, createAsyncAction, spudMiddleware } from 'redux-spud';
import { useAsyncCall, useAsyncLoad, useAsyncState } from 'redux-spud/react';
import { createStore } from './contenders.js';
import { echo } from './timing.js';

const load = createAsyncAction('load', echo, { key: (id) => id });
const loadWithoutKey = createAsyncAction('loadWithoutKey', echo);

const HOOKS = {
  useAsyncState: (id) => useAsyncState(load, id),
  useAsyncCall: () => useAsyncCall(load),
  useAsyncLoad: (id) => useAsyncLoad(load, id),
  'useAsyncLoad, no key': (id) => useAsyncLoad(loadWithoutKey, id),
  'useAsyncCall, no key': () => useAsyncCall(loadWithoutKey),
};

const createStatusStore = () => createStore(asyncStatusReducer, spudMiddleware);
const idsUpTo = (count) => Array.from({ length: count }, (_, id) => id);

function nextTask() {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(0);
  return new Promise((resolve) => (port1.onmessage = resolve));
}

/** The calls that a list of `useAsyncLoad` rows makes, with no React. */
export async function bareCalls(count) {
  const store = createStatusStore();
  await Promise.all(idsUpTo(count).map((id) => store.dispatch(load(id))));
}

/** Resolves once every row shows its outcome. */
export async function mountList(hook, count) {
  const store = createStatusStore();
  const starts = [];
  function Row({ id }) {
    const { status, start } = HOOKS[hook](id);
    starts[id] = start ?? (() => store.dispatch(load(id)));
    return createElement('li', null, status);
  }
  const rows = idsUpTo(count).map((id) => createElement(Row, { key: id, id }));
  const list = document.createElement('ul');
  const root = createRoot(list);
  flushSync(() => root.render(createElement(Provider, { store }, rows)));
  while (list.textContent.includes('waiting')) await nextTask();
  if (hook.startsWith('useAsyncLoad') && list.textContent !== 'success'.repeat(count)) {
    throw new Error('The rows did not load');
  }

  /** Takes a row through some calls, all in flight at once. */
  async function call(row, ids = [row]) {
    await Promise.all(flushSync(() => ids.map((id) => starts[row](id))));
    flushSync(() => {});
    if (list.children[row].textContent !== 'success') throw new Error('The row did not update');
  }
  return { call, unmount: () => root.unmount() };
}
