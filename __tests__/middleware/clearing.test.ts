import { clearAll, createAsyncAction } from 'redux-spud';
import { cancelled, flush, manual, never, setUp } from '../support/store';

const orders = createAsyncAction('orders', () => ['old order']);

test('every attempt of a cleared call is refused its requests, and not its plain actions', async () => {
  const { dispatch, slice, log } = setUp();
  const { runs, sideEffect } = manual();
  dispatch(createAsyncAction('x', sideEffect, { retry: { retries: 1, delay: 0 } })());
  runs[0].reject('no');
  while (runs.length < 2) await new Promise((resolve) => setTimeout(resolve));
  dispatch(clearAll());
  for (const { context } of runs) {
    expect(await context.dispatch(orders()).settled()).toEqual(cancelled('cleared'));
    expect(await { ...context }.dispatch(orders.cycle()).settled()).toEqual(cancelled('cleared'));
  }
  runs[1].context.dispatch({ type: 'own' });
  expect([slice(), log.at(-1).type]).toEqual([{}, 'own']);
  expect(await dispatch(orders())).toEqual(['old order']);
});

test('the call that dispatched clearAll may go on, and no other', async () => {
  const { dispatch, stateOf } = setUp();
  const { runs, sideEffect } = manual();
  const publicPage = createAsyncAction('publicPage', () => 'welcome');
  const logOut = createAsyncAction('logOut', async (_, context) => {
    context.dispatch(clearAll());
    await null;
    await context.dispatch(publicPage());
  });
  dispatch(createAsyncAction('x', sideEffect)());
  dispatch(logOut());
  runs[0].context.dispatch(orders());
  await flush();
  expect([stateOf(publicPage).data, stateOf(orders).data]).toEqual(['welcome', undefined]);
});

test('a call that was cancelled in another way may still dispatch requests', async () => {
  const { dispatch } = setUp();
  const { runs, sideEffect } = manual();
  dispatch(createAsyncAction('x', sideEffect)()).cancel('cleared');
  dispatch(createAsyncAction('y', never)());
  expect(await runs[0].context.dispatch(orders())).toEqual(['old order']);
});
