// A list of 1,000 rows, each with its own hook on one keyed action. Needs a browser.
import { createElement } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { asyncStatusReducer, createAsyncAction, spudMiddleware } from 'redux-spud';
import { useAsyncCall, useAsyncLoad, useAsyncState } from 'redux-spud/react';
import { createStore } from './contenders.js';

const load = createAsyncAction('load', async (id) => id, { key: (id) => id });

const HOOKS = {
  useAsyncState: (id) => useAsyncState(load, id),
  useAsyncCall: () => useAsyncCall(load),
  useAsyncLoad: (id) => useAsyncLoad(load, id),
};

function nextTask() {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(0);
  return new Promise((resolve) => (port1.onmessage = resolve));
}

/** Resolves once every row shows its outcome. `update` takes one row through a call. */
export async function mountList(hook) {
  const store = createStore(asyncStatusReducer, spudMiddleware);
  const starts = [];
  function Row({ id }) {
    const { status, start } = HOOKS[hook](id);
    starts[id] = start ?? (() => store.dispatch(load(id)));
    return createElement('li', null, status);
  }
  const rows = Array.from({ length: 1000 }, (_, id) => createElement(Row, { key: id, id }));
  const list = document.createElement('ul');
  const root = createRoot(list);
  flushSync(() => root.render(createElement(Provider, { store }, rows)));
  while (list.textContent.includes('waiting')) await nextTask();

  async function update(id) {
    await flushSync(() => starts[id](id));
    flushSync(() => {});
    if (list.children[id].textContent !== 'success') throw new Error('The row did not update');
  }
  return { update, unmount: () => root.unmount() };
}
