import { readFileSync } from 'node:fs';
import { compileFunction, createContext } from 'node:vm';
import { applyMiddleware, legacy_createStore } from 'redux';
import { ROOT } from '../support/node';
import { never } from '../support/store';

/** As on React Native: no `reason`, and no `throwIfAborted`. */
class BareAbortController {
  listeners = new Set();
  signal = {
    aborted: false,
    addEventListener: (_, listener) => this.listeners.add(listener),
    removeEventListener: (_, listener) => this.listeners.delete(listener),
  };
  abort() {
    this.signal.aborted = true;
    for (const listener of this.listeners) listener();
  }
}

function load(file, parsingContext) {
  const exports = {};
  const source = readFileSync(`${ROOT}/dist/cjs/${file}`, 'utf8');
  const module = compileFunction(source, ['exports', 'require'], { parsingContext });
  module(exports, (other) => load(other, parsingContext));
  return exports;
}

test('the built core needs only timers and a bare AbortController', async () => {
  const globals = { setTimeout, clearTimeout, AbortController: BareAbortController };
  const spud = load('index.js', createContext(globals));
  const { dispatch } = legacy_createStore(
    spud.asyncStatusReducer,
    applyMiddleware(spud.spudMiddleware),
  );
  const signals = [];
  const sideEffect = (work, { signal }) => (signals.push(signal), work);
  const x = spud.createAsyncAction('x', sideEffect, { timeout: 5 });

  expect(await dispatch(x('wren'))).toBe('wren');
  await expect(dispatch(x(never()))).rejects.toMatchObject({ name: 'TimeoutError' });
  const controller = new BareAbortController();
  const task = dispatch(x(never(), { signal: controller.signal }));
  controller.abort();
  expect(await task.settled()).toEqual({ status: 'cancelled', reason: 'aborted' });
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, true, true]);
});
