import { createAsyncAction } from 'redux-spud';
import { cancelled, setUp } from '../support/store';

test.each([{ concurrency: 'queue' }, { limit: 1 }])('%j finishes 50,000 calls', async (options) => {
  const { dispatch, stateOf } = setUp();
  const x = createAsyncAction('x', (id) => id, options);
  const tasks = Array.from({ length: 50_000 }, (_, id) => dispatch(x(id)));
  expect(await tasks.at(-1)).toBe(49_999);
  expect(stateOf(x)).toEqual({ status: 'success', data: 49_999 });
});

test('a queue does not overflow when 20,000 calls each cancel themselves as they begin', async () => {
  const { dispatch, stateOf } = setUp();
  const x = createAsyncAction('x', (id) => id && tasks[id].cancel(), { concurrency: 'queue' });
  const tasks = Array.from({ length: 20_000 }, (_, id) => dispatch(x(id)));
  expect(await tasks.at(-1).settled()).toEqual(cancelled('cancelled'));
  expect(stateOf(x)).toEqual({ status: 'success', data: 0 });
});
