import { createAsyncAction } from 'redux-spud';
import { never, setUp } from '../support/store';

// What becomes of a call that is delayed, waiting or running, when another with its key comes.
const EXPECTED = {
  parallel: ['superseded', 'runs beside', 'runs beside'],
  latest: ['superseded', 'superseded', 'superseded'],
  join: ['superseded', 'shared', 'shared'],
  queue: ['superseded', 'runs first', 'runs first'],
  keepLatest: ['superseded', 'superseded', 'runs first'],
  toggle: ['toggled', 'toggled', 'toggled'],
};

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

function fateOf(concurrency, stage) {
  const { dispatch, log } = setUp();
  const sideEffect = jest.fn(never);
  const debounce = stage === 'delayed' ? 10 : undefined;
  const x = createAsyncAction('x', sideEffect, { concurrency, debounce, key: String, limit: 2 });
  const blockers = stage === 'waiting' ? [x('a'), x('b')].map(dispatch) : [];
  const [older, newer] = [x('key'), x('key')].map(dispatch);
  const reason = log.find(x.cancelled.match)?.payload.reason;
  if (reason) return reason;
  if (older.requestId === newer.requestId) return 'shared';
  for (const blocker of blockers) blocker.cancel();
  return sideEffect.mock.calls.length - blockers.length === 2 ? 'runs beside' : 'runs first';
}

test('the table has every mode that the option accepts', () => {
  expect(() => createAsyncAction('x', never, { concurrency: 'other' })).toThrow(
    `one of ${Object.keys(EXPECTED).join(', ')}, but got`,
  );
});

test.each(Object.keys(EXPECTED))('%s treats the call before as its row says', (mode) => {
  const fates = ['delayed', 'waiting', 'running'].map((stage) => fateOf(mode, stage));
  expect(fates).toEqual(EXPECTED[mode]);
});
