import { configureStore, createDynamicMiddleware } from '@reduxjs/toolkit';
import { compose } from 'redux';
import * as spud from 'redux-spud';
import { cancelled, flush, manual } from '../support/store';

/** As some libraries do, it applies every middleware afresh for each action. */
function createReapplying() {
  const list = [];
  const middleware = (api) => (next) => (action) =>
    compose(...list.map((each) => each(api)))(next)(action);
  return { middleware, addMiddleware: (added) => list.push(added) };
}

test.each([createDynamicMiddleware, createReapplying])(
  'calls and listeners outlast a middleware added mid-call (%p)',
  async (create) => {
    const dynamic = create();
    const store = configureStore({
      reducer: { asyncStatus: spud.asyncStatusReducer },
      middleware: (defaults) => defaults().prepend(dynamic.middleware),
    });
    dynamic.addMiddleware(spud.spudMiddleware);
    const { runs, sideEffect } = manual();
    const x = spud.createAsyncAction('x', sideEffect, { concurrency: 'latest' });
    const [heard, seen] = [[], []];
    const addLogger = () =>
      dynamic.addMiddleware(() => (next) => (action) => (seen.push(action.type), next(action)));
    spud.listen(store, x.done, ({ payload }) => heard.push(payload.result));

    store.dispatch(x(1));
    addLogger();
    store.dispatch(x(2));
    runs[1].resolve('new');
    runs[0].resolve('old');
    await flush();
    expect([spud.selectAsyncState(store.getState(), x).data, heard]).toEqual(['new', ['new']]);
    expect(seen).toEqual(['x_CANCELLED', 'x_STARTED', 'x_DONE']);

    const task = store.dispatch(x(3));
    addLogger();
    store.dispatch(spud.clearAll());
    expect(await task.settled()).toEqual(cancelled('cleared'));
  },
);
