import { setTimeout as sleep } from 'node:timers/promises';
import { createAsyncAction, fetchJson, whenIdle } from 'redux-spud';
import { sendJson, serve } from '../support/server';
import { cancelled, flush, manual, setUp } from '../support/store';

function setUpSave(options) {
  jest.useFakeTimers({ now: 0 });
  const { runs, sideEffect } = manual();
  const save = createAsyncAction('save', sideEffect, options);
  return { ...setUp(), runs, save, sent: () => runs.map(({ params }) => params) };
}

afterEach(() => jest.useRealTimers());

test('four edits during one slow save send the first and the last', async () => {
  const { dispatch, save, runs, sent, stateOf } = setUpSave({ concurrency: 'keepLatest' });
  const tasks = [1, 2, 3, 4].map((edit) => dispatch(save(edit)));
  expect([sent(), runs[0].context.signal.aborted]).toEqual([[1], false]);
  runs[0].resolve('first');
  await flush();
  expect([sent(), stateOf(save).status]).toEqual([[1, 4], 'waiting']);
  expect(await tasks[2].settled()).toEqual(cancelled('superseded'));
});

test('steady typing saves every maxWait, for each key, and leaves no timer', () => {
  const { dispatch, save, sent } = setUpSave({ debounce: 300, maxWait: 1000, key: ([key]) => key });
  for (let time = 0; time < 2500; time += 100) {
    dispatch(save(`a${time}`));
    if (time >= 500) dispatch(save(`b${time}`));
    jest.advanceTimersByTime(100);
  }
  jest.advanceTimersByTime(200);
  expect(sent()).toEqual(['a900', 'b1400', 'a1900', 'b2400', 'a2400']);
  expect(jest.getTimerCount()).toBe(0);
  dispatch(save('a')).cancel();
  expect(jest.getTimerCount()).toBe(0);
});

test("a call's own debounce replaces the action's, and 0 saves now", () => {
  const { dispatch, save, sent } = setUpSave({ debounce: 300, maxWait: 1000 });
  dispatch(save('typed'));
  dispatch(save('now', { debounce: 0 }));
  expect([sent(), jest.getTimerCount()]).toEqual([['now'], 0]);
  dispatch(save('soon', { debounce: 10 }));
  jest.advanceTimersByTime(10);
  expect(sent()).toEqual(['now', 'soon']);
});

test("create, debounced edit and delete reach a server in order, beside another item's", async () => {
  const seen = [];
  let onOtherDeleted;
  const otherDeleted = new Promise((resolve) => (onOtherDeleted = resolve));
  const origin = await serve(async ({ method, url }, response) => {
    // The first item's create is answered only once the other item is through.
    if (method + url === 'POST/1') await otherDeleted.then(() => sleep(5));
    if (method + url === 'DELETE/2') onOtherDeleted();
    seen.push(method + url);
    sendJson(response, {});
  });
  const create = createAsyncAction.withDefaults({ scope: (id) => id, key: (id) => id });
  const actions = [['POST'], ['PUT', 20], ['DELETE']].map(([method, debounce]) =>
    create(
      method,
      fetchJson((id) => ({ url: `${origin}/${id}`, method })),
      { debounce },
    ),
  );
  const { store, dispatch } = setUp();
  for (const id of [1, 2]) for (const action of actions) dispatch(action(id));
  await whenIdle(store);
  expect(seen).toEqual(['POST/2', 'PUT/2', 'DELETE/2', 'POST/1', 'PUT/1', 'DELETE/1']);
});

test('a scope gets the real params, and belongs to one store', () => {
  const { dispatch, save, sent } = setUpSave({ scope: ({ id }) => id, mapParams: () => null });
  [dispatch, dispatch, setUp().dispatch].forEach((each, at) => each(save({ id: 0, at })));
  expect(sent().map(({ at }) => at)).toEqual([0, 2]);
});

test.each([
  [{ maxWait: -1 }, undefined, /"maxWait" of x/],
  [{ scope: 7 }, undefined, /"scope" of x/],
  [{ scope: () => undefined }, undefined, /the scope of x/],
  [{ scope: async () => 1 }, undefined, /"scope" to be synchronous/],
  [{}, { debounce: '1' }, /"debounce" of a call of x/],
])('a bad value is refused by name (%#)', (options, call, message) => {
  expect(() => createAsyncAction('x', String, options)(1, call)).toThrow(message);
});
