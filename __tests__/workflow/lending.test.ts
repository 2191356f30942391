import { createAsyncAction, whenIdle, workflow } from 'redux-spud';
import { flush, manual, setUp } from '../support/store';

const flow = (type, steps, options) => createAsyncAction(type, workflow(steps), options);

test.each([
  [{ limit: 2 }, 2],
  [{ concurrency: 'queue' }, 1],
  [{ scope: 'tree' }, 1],
  [{ concurrency: 'queue', scope: 'tree', limit: 1 }, 1],
])('a crawl of 40 calls under %j ends, with at most %p at work', async (options, most) => {
  let atWork = 0;
  const seen = new Set();
  const crawl = flow(
    'crawl',
    async (depth, { dispatch, delay }) => {
      seen.add(++atWork);
      await delay(1);
      atWork--;
      const counts = await Promise.all(
        depth < 3 ? [1, 2, 3].map(() => dispatch(crawl(depth + 1))) : [],
      );
      return counts.reduce((sum, count) => sum + count, 1);
    },
    options,
  );
  expect(await setUp().dispatch(crawl(0))).toBe(40);
  expect(Math.max(...seen)).toBe(most);
});

test('under keepLatest a child runs in the place of its parent', async () => {
  const x = flow('x', (left, { dispatch }) => (left ? dispatch(x(left - 1)) : 'end'), {
    concurrency: 'keepLatest',
  });
  expect(await setUp().dispatch(x(3))).toBe('end');
});

test('an unrelated call does not get the place that a parent has lent', async () => {
  const order = [];
  const step = createAsyncAction('step', (name) => order.push(name), { scope: 'a' });
  const x = flow(
    'x',
    async (_, { dispatch }) => {
      await dispatch(step('first'));
      await dispatch(step('second'));
    },
    { scope: 'a' },
  );
  const { store, dispatch } = setUp();
  [x(), step('stranger')].forEach(dispatch);
  await whenIdle(store);
  expect(order).toEqual(['first', 'second', 'stranger']);
});

test.each([{ concurrency: 'queue' }, { concurrency: 'join' }, { limit: 1 }])(
  "a child is not stuck behind an unrelated call that waits for the parent's place (%j)",
  async (options) => {
    const step = createAsyncAction('step', (name) => name, { scope: 'a', ...options });
    const x = flow('x', (_, { dispatch }) => flush().then(() => dispatch(step('child'))), {
      scope: 'a',
    });
    const { dispatch } = setUp();
    const outcomes = await Promise.all(
      [x(), step('stranger')].map((request) => dispatch(request).settled()),
    );
    expect(outcomes.map(({ status }) => status)).toEqual(['success', 'success']);
  },
);

test.each([
  ['join', 'join'],
  ['latest', 'supersede'],
  ['toggle', 'toggle'],
])('under %s a child that would %s its ancestor fails at once', async (concurrency, verb) => {
  const middle = flow('middle', (_, { dispatch }) => dispatch(top()));
  const top = flow('top', (_, { dispatch }) => dispatch(middle()), { concurrency });
  const { dispatch, errors, stateOf } = setUp();
  await expect(dispatch(top())).rejects.toThrow(
    `top, a child of middle, would ${verb} its own ancestor top`,
  );
  expect([errors.length, stateOf(top).status]).toEqual([1, 'error']);
});

test('of two workflows that each need the scope of the other, one fails and says why', async () => {
  const { runs, sideEffect } = manual();
  const step = createAsyncAction('step', String, { scope: String });
  const move = flow('move', ([, to], { dispatch }) => sideEffect().then(() => dispatch(step(to))), {
    scope: ([from]) => from,
  });
  const { dispatch } = setUp();
  const tasks = [move('ab'), move('ba')].map(dispatch);
  for (const { resolve } of runs) resolve();
  const outcomes = await Promise.all(tasks.map((task) => task.settled()));
  expect(outcomes.map(({ status }) => status).sort()).toEqual(['error', 'success']);
  expect(outcomes.find(({ error }) => error).error.message).toMatch(
    /step would wait for ever for move/,
  );
});
