// What a set-up or a check waits for is not explored.
import { createAsyncAction } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { failureOf, storeFor } from '../support/races';
import { never, throwing } from '../support/store';

const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));
const ROUGH = { mayFail: true, roundTrip: true };
const twoRequests = (later) => Array(2).fill(() => later('PUT', String));
const THREE = { schedules: 3, isComplete: true };

test('what an async setUp starts succeeds at once, and is no move', async () => {
  async function setUp(tools) {
    const { later } = tools;
    const options = { debounce: 300, timeout: 10, retry: 1 };
    const load = createAsyncAction('load', never, options);
    const { stub, dispatch } = storeFor(tools);
    stub(load, () => 'birds', ROUGH);
    expect(await Promise.all([later('me', () => 'me', ROUGH), dispatch(load())])).toEqual([
      'me',
      'birds',
    ]);
    const prefetch = jest.fn();
    later('prefetch', prefetch, ROUGH);
    return { steps: twoRequests(later), always: () => expect(prefetch).toHaveBeenCalled() };
  }
  expect(await exploreRaces(setUp)).toEqual(THREE);
});

test('a setUp may wait for real work, before or inside a call with a timeout', async () => {
  async function setUp(tools) {
    await sleep(1);
    await tools.later('GET', String);
    await storeFor(tools).dispatch(createAsyncAction('real', () => sleep(1), { timeout: 9 })());
    return { steps: twoRequests(tools.later) };
  }
  expect(await exploreRaces(setUp)).toEqual(THREE);
});

test('under timers, time passes while setUp waits, and later timers are moves', async () => {
  async function setUp() {
    const start = Date.now();
    setTimeout(() => {}, 60_000);
    await sleep(5000);
    expect(Date.now() - start).toBe(5000);
    return { steps: [() => {}] };
  }
  expect(await exploreRaces(setUp, { timers: true })).toEqual({ schedules: 2, isComplete: true });
});

test.each([(scenario) => scenario, async (scenario) => scenario])(
  'the work of a setUp that waits for nothing is explored (%#)',
  async (give) => {
    const setUp = ({ later }) => (later('GET', String), give({ steps: [() => {}] }));
    expect(await exploreRaces(setUp)).toEqual({ schedules: 2, isComplete: true });
  },
);

test("a check may read through the fake API, which leaves the app's requests alone", async () => {
  function setUp({ later }) {
    const read = async () => expect(await later('GET', () => 1, ROUGH)).toBe(1);
    return { steps: twoRequests(later), always: read, atEnd: read };
  }
  expect(await exploreRaces(setUp)).toEqual(THREE);
});

test('a setUp that fails, or never ends, says so', async () => {
  const refused = ({ later }) => later('GET', throwing(new Error('refused')));
  expect(await failureOf(refused)).toEqual(new Error('refused'));
  async function polling({ later }) {
    for (;;) await later('GET', String);
  }
  await expect(exploreRaces(polling)).rejects.toThrow(/setUp never ends/);
});
