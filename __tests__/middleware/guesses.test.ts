import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import {
  asyncStatusReducer,
  createAsyncAction,
  spudMiddleware,
  whenIdle,
  withOptimisticUpdates,
} from 'redux-spud';
import { never, setUp, throwing } from '../support/store';

const guessesIn = (log) => log.map(({ meta }) => meta.spud.guess?.done.payload);

let warn;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation(() => {})));

test('started carries the guess, and so does the cancelled of the call that it supersedes', () => {
  const { dispatch, log } = setUp({ extra: 10 });
  const optimistic = (count, { extra }) => count * extra;
  const x = createAsyncAction('x', never, { optimistic, concurrency: 'latest' });
  [x(1), x(2), x.cancel()].forEach(dispatch);
  const [first, second] = [1, 2].map((params) => ({ params, result: params * 10 }));
  expect(guessesIn(log)).toEqual([first, second, second, undefined, undefined]);
});

test('a guess that throws makes dispatch throw, and nothing starts or is superseded', () => {
  const { dispatch, phases } = setUp();
  const optimistic = (guess) => guess();
  const x = createAsyncAction('x', never, { optimistic, concurrency: 'latest' });
  dispatch(x(() => 1));
  expect(() => dispatch(x(throwing(new Error('no row'))))).toThrow('no row');
  expect(() => dispatch(x(async () => 1))).toThrow('"optimistic" to be synchronous');
  expect(phases()).toEqual(['started']);
});

test('a store without withOptimisticUpdates runs the call, and warns once', async () => {
  const { dispatch } = setUp();
  const x = createAsyncAction('x', (id) => id, { optimistic: true });
  expect(await Promise.all([x(1), x(2)].map(dispatch))).toEqual([1, 2]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('withOptimisticUpdates')]]);
});

test.each(['cancel', 'supersede'])(
  'a middleware that has a call %s before its started arrives leaves no guess behind',
  async (how) => {
    const x = createAsyncAction('x', (id) => id, { optimistic: true, concurrency: 'latest' });
    const early =
      ({ dispatch }) =>
      (next) =>
      (action) => {
        if (x.started.match(action) && action.payload === 1)
          dispatch(how === 'cancel' ? x.cancel() : x(2));
        return next(action);
      };
    const reducer = withOptimisticUpdates(combineReducers({ asyncStatus: asyncStatusReducer }));
    for (const middleware of [
      [early, spudMiddleware],
      [spudMiddleware, early],
    ]) {
      const store = legacy_createStore(reducer, applyMiddleware(...middleware));
      store.dispatch(x(1));
      await whenIdle(store);
      expect(JSON.stringify(store.getState())).not.toMatch(/waiting|guesses/);
    }
  },
);
