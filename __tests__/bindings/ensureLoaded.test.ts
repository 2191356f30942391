import { createAsyncAction, ensureLoaded, workflow } from 'redux-spud';
import { cancelled, flush, manual, setUp } from '../support/store';

function setUpLoad(options) {
  const { runs, sideEffect } = manual();
  return {
    ...setUp(),
    runs,
    load: createAsyncAction('load', sideEffect, { key: String, ...options }),
  };
}

afterEach(() => jest.useRealTimers());

test.each(['parallel', 'latest', 'join', 'queue', 'keepLatest', 'toggle'])(
  'under %s it starts a call, shares it, and then gives the stored data',
  async (concurrency) => {
    jest.useFakeTimers();
    const condition = jest.fn().mockReturnValueOnce(true).mockReturnValue(false);
    const { store, runs, load } = setUpLoad({ concurrency, condition, debounce: 5 });
    const loads = [ensureLoaded(store, load, 7), ensureLoaded(store, load, 7)];
    jest.advanceTimersByTime(5);
    loads.push(ensureLoaded(store, load, 7));
    runs[0].resolve('wren');
    expect([...(await Promise.all(loads)), await ensureLoaded(store, load, 7)]).toEqual(
      Array(4).fill('wren'),
    );
    expect(runs).toHaveLength(1);
  },
);

test('another key, a failure and a saved wait each start a call', async () => {
  const { store, dispatch, runs, load } = setUpLoad();
  [load.done({ params: 1 }), load.failed({ params: 2 }), load.started(3)].forEach(dispatch);
  const selectSlice = jest.fn((state) => state.asyncStatus);
  for (const id of [1, 2, 3, 4]) ensureLoaded(store, load, id, { selectSlice });
  expect([runs.map(({ params }) => params), selectSlice.mock.calls.length]).toEqual([[2, 3, 4], 4]);
});

test("in a workflow it starts a child, never cancels another's call, and rejects once the workflow is over", async () => {
  const { dispatch, runs, load } = setUpLoad();
  const contexts = [];
  const x = createAsyncAction(
    'x',
    workflow((id, context) => (contexts.push(context), ensureLoaded(context, load, id))),
  );
  dispatch(load(1));
  for (const id of [1, 2]) dispatch(x(id)).cancel();
  expect(runs.map(({ context }) => context.signal.aborted)).toEqual([false, true]);
  runs[0].resolve();
  await flush();
  expect(await ensureLoaded(contexts[0], load, 1).settled()).toEqual(cancelled('cancelled'));
});

test('a wrong argument is named', () => {
  const { store, load } = setUpLoad();
  expect(() => ensureLoaded(store, load(1))).toThrow(/action of ensureLoaded/);
  expect(() => ensureLoaded(load, 1)).toThrow(/first argument of ensureLoaded/);
});
