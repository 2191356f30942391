import { clearAll, createAsyncAction, listen } from 'redux-spud';
import { cancelled, flush, manual, never, setUp } from '../support/store';

const orders = createAsyncAction('orders', () => ['old order']);

test('no attempt of a cleared call can start a request, though it can dispatch plain actions', async () => {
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

test.each([
  ['was superseded', ({ dispatch, x }) => dispatch(x()), cancelled('cleared')],
  ['was cancelled', ({ task }) => task.cancel(), cancelled('cleared')],
  ['failed', ({ runs }) => runs[0].reject('no'), cancelled('cleared')],
  ['succeeded', ({ runs }) => runs[0].resolve(), { status: 'success', result: ['old order'] }],
])('after clearAll, the request of a call that %s earlier', async (_, end, outcome) => {
  const { dispatch } = setUp();
  const { runs, sideEffect } = manual();
  const x = createAsyncAction('x', sideEffect, { concurrency: 'latest' });
  end({ dispatch, x, runs, task: dispatch(x()) });
  await flush();
  dispatch(clearAll());
  expect(await runs[0].context.dispatch(orders()).settled()).toEqual(outcome);
});

test('an attempt that timed out is refused, even though the next one succeeded', async () => {
  const { dispatch } = setUp();
  const contexts = [];
  const options = { timeout: 1, retry: { retries: 1, delay: 0 } };
  await dispatch(
    createAsyncAction('x', (_, context) => contexts.push(context) > 1 || never(), options)(),
  );
  dispatch(clearAll());
  const outcomes = await Promise.all(contexts.map((each) => each.dispatch(orders()).settled()));
  expect(outcomes.map(({ status }) => status)).toEqual(['cancelled', 'success']);
});

test('a cleared call cannot let itself back in with a clearAll of its own', async () => {
  const { dispatch } = setUp();
  const { runs, sideEffect } = manual();
  [createAsyncAction('x', sideEffect)(), clearAll()].forEach(dispatch);
  runs[0].context.dispatch(clearAll());
  expect(await runs[0].context.dispatch(orders()).settled()).toEqual(cancelled('cleared'));
});

test("a listener cannot restart what another listener's clearAll cancelled", async () => {
  const { store, dispatch, stateOf } = setUp();
  const publicPage = createAsyncAction('publicPage', () => 'welcome');
  listen(
    store,
    ({ type }) => type === 'loggedOut',
    () => dispatch(clearAll()),
  );
  listen(store, orders.cancelled, () => dispatch(orders()));
  listen(store, clearAll, () => dispatch(publicPage()));
  [orders(), { type: 'loggedOut' }].forEach(dispatch);
  await flush();
  expect([stateOf(orders), stateOf(publicPage).data]).toEqual([{ status: 'idle' }, 'welcome']);
});

test('a cleared side effect that polls for ever stops, and lets timers run', async () => {
  const { dispatch } = setUp();
  const poll = createAsyncAction('poll', never);
  let rounds = 0;
  const x = createAsyncAction('x', async (_, context) => {
    while (++rounds < 5000) await context.dispatch(poll()).settled();
  });
  [x(), clearAll()].forEach(dispatch);
  await new Promise((resolve) => setTimeout(resolve));
  expect(rounds).toBe(102);
});
