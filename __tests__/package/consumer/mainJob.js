// Defines an action with one copy of the package, and runs it in each copy's store.
import { createRequire } from 'node:module';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import * as esm from 'redux-spud';

const cjs = createRequire(import.meta.url)('redux-spud');
console.log('two copies:', esm.spudMiddleware !== cjs.spudMiddleware);

for (const definer of [esm, cjs]) {
  for (const runner of [esm, cjs]) {
    const reducer = combineReducers({ asyncStatus: runner.asyncStatusReducer });
    const store = legacy_createStore(reducer, applyMiddleware(runner.spudMiddleware));
    const double = definer.createAsyncAction('double', async (number) => number * 2);
    const task = store.dispatch(double(21));
    await definer.whenIdle(store);
    console.log(await task, definer.selectAsyncState(store.getState(), double).status);
  }
}
