import { Component } from 'react';
import { createAsyncAction } from 'redux-spud';
import { useAsyncLoad } from 'redux-spud/react';
import { setUpReact, summary } from '../../support/react';

const Row = ({ x, params, reuse }) => `[${summary(useAsyncLoad(x, params, { reuse }))}]`;

afterEach(() => jest.useRealTimers());

describe.each([
  ['with a key', { key: String }],
  ['without a key', {}],
])('100 rows under a limit, %s', (_, keys) => {
  const rowsOf = (x, from) =>
    Array.from({ length: 100 }, (_, at) => <Row key={at} x={x} params={from + at} />);

  test('begin no more side effects as they unmount', async () => {
    const { show, x, sent, stateOf } = setUpReact({ ...keys, limit: 3 });
    await show(rowsOf(x, 0));
    await show(null);
    expect([sent(), stateOf(x).status]).toEqual([[0, 1, 2], 'idle']);
  });

  test('begin only the new page as they all move on', async () => {
    const { show, x, sent } = setUpReact({ ...keys, limit: 3 });
    for (const from of [0, 100]) await show(rowsOf(x, from));
    expect(sent()).toEqual([0, 1, 2, 100, 101, 102]);
  });
});

describe('params that change every 30 ms', () => {
  const delays = { debounce: 200, maxWait: 300 };

  async function type(bed, change) {
    jest.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    for (let text = 0; text < 25; text++) {
      await change(text);
      await bed.step(() => jest.advanceTimersByTime(30));
    }
    await bed.step(() => jest.advanceTimersByTime(200));
    return bed.sent();
  }

  test.each([
    [{}, false],
    [{ concurrency: 'latest' }, true],
    [{ concurrency: 'join', key: () => 'search' }, true],
  ])('run as with dispatch, under %p (reuse: %p)', async (options, reuse) => {
    const plain = setUpReact({ ...delays, ...options, concurrency: 'latest' });
    const expected = await type(plain, (text) => void plain.dispatch(plain.x(text)));
    const bed = setUpReact({ ...delays, ...options });
    const sent = await type(bed, (text) => bed.show(<Row x={bed.x} params={text} reuse={reuse} />));
    expect([sent, expected]).toEqual([expected, [9, 19, 24]]);
  });

  test('leave no debounced call behind when the next is skipped', async () => {
    const bed = setUpReact({ ...delays, condition: (text) => text < 5 });
    expect(await type(bed, (text) => bed.show(<Row x={bed.x} params={text} />))).toEqual([]);
  });
});

function Inline({ x, create }) {
  'use no memo';
  return summary(useAsyncLoad(x, { filter: create() }));
}

test('an inline RegExp makes one call', async () => {
  const { show, x, resolve, runs, text } = setUpReact();
  await show(<Inline x={x} create={() => /wren/i} />);
  await resolve(0, 'found');
  expect([text(), runs.length]).toEqual(['success found', 1]);
});

class Boundary extends Component {
  state = {};
  static getDerivedStateFromError = (error) => ({ error });
  render() {
    return this.state.error?.message ?? this.props.children;
  }
}

test.each([() => new Blob(), Math.random, Symbol])(
  'params that never settle (%p) get an error that names the fix',
  async (create) => {
    const { show, text, runs, x, resolve, aborted } = setUpReact();
    // React logs what a boundary catches.
    jest.spyOn(console, 'error').mockImplementation(() => {});
    await show(
      <Boundary>
        <Inline x={x} create={create} />
      </Boundary>,
    );
    await resolve(0);
    expect(text()).toMatch(/params of useAsyncLoad\(x\) to settle.*useMemo/);
    expect(runs.length).toBeLessThanOrEqual(20);
    expect(aborted().slice(1)).not.toContain(false);
  },
);

test('params may change on any number of renders, if something outside changes them', async () => {
  const { show, x, runs } = setUpReact({ key: String });
  for (let id = 0; id < 60; id++) await show(<Row x={x} params={id} />);
  expect(runs).toHaveLength(60);
});

test('an object that equalled the one before it is not compared again', async () => {
  const { show, x, runs } = setUpReact();
  const toJSON = jest.fn(() => 'a megabyte');
  const [first, second] = [{ toJSON }, { toJSON }];
  for (const file of [first, second]) await show(<Row x={x} params={{ file }} />);
  toJSON.mockClear();
  await show(<Row x={x} params={{ file: second }} />);
  expect([toJSON.mock.calls.length, runs.length]).toEqual([0, 1]);
});

test('progress that is reported at once is shown, where events hide the params', async () => {
  const { show, text } = setUpReact();
  const upload = createAsyncAction('upload', (_, { progress }) => new Promise(() => progress(1)), {
    mapParams: () => null,
  });
  await show(<Row x={upload} params="file" />);
  expect(text()).toBe('[waiting 1]');
});
