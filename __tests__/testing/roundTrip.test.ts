import { createAsyncAction, isTransient } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { COMPLETE, failureOf, storeFor } from '../support/races';
import { never, throwing } from '../support/store';

const byLater = (count, options) => (tools) => ({
  steps: Array(count).fill(() => tools.later('GET', () => 1, options)),
});

const byStub = (count, options) => (tools) => {
  const x = createAsyncAction('x', never);
  const { stub, stepsOf } = storeFor(tools);
  stub(x, () => 1, options);
  return { steps: stepsOf(...Array(count).fill(x())) };
};

test.each([
  [1, {}, 1],
  [2, {}, 10],
  [3, {}, 280],
  // The request is lost, the reply is lost, or both arrive.
  [1, { mayFail: true }, 3],
  // Both requests arrive (10 · 4), either is lost (4 · 2 + 6 · 2), or both are lost (3).
  [2, { mayFail: true }, 63],
])('%p round trips under %j make %p schedules', async (count, options, schedules) => {
  for (const setUpFor of [byLater, byStub]) {
    const setUp = setUpFor(count, { ...options, roundTrip: true });
    expect(await exploreRaces(setUp)).toEqual({ schedules, isComplete: true });
  }
});

// Each takes the options of its requests, and gives a setUp.
const crossingReplies = (options) => (tools) => {
  const post = { liked: false, bookmarked: false };
  let shown;
  const set = (field) => async () => {
    shown = await tools.later(field, () => Object.assign(post, { [field]: true }), options);
  };
  return { steps: [set('liked'), set('bookmarked')], atEnd: () => expect(shown).toEqual(post) };
};

const overtakenRead = (options) => (tools) => {
  let onServer = 'old';
  let shown;
  const read = async () => (shown = await tools.later('GET', () => onServer, options));
  const write = async () => (shown = await tools.later('PUT', () => (onServer = 'new'), options));
  return { steps: [read, write], atEnd: () => expect(shown).toBe('new') };
};

const doublePayment = (options) => (tools) => {
  let payments = 0;
  const pay = createAsyncAction('pay', never, { retry: { retries: 1, when: isTransient } });
  const { stub, stepsOf } = storeFor(tools);
  stub(pay, () => ++payments, { ...options, mayFail: true });
  return { steps: stepsOf(pay()), always: () => expect(payments).toBeLessThan(2) };
};

test.each([
  ['replies that cross', crossingReplies, /^s (s 1 2 2r 1r|1 s 2 2r 1r|s 2 1 1r 2r)$/],
  ['a read that a write overtakes', overtakenRead, /^s (s 1|1 s) 2 2r 1r$/],
  ['a retry that pays twice', doublePayment, /^s 1 1r! t 2$/],
])('only a round trip finds %s', async (_, setUpFor, shortest) => {
  expect(await exploreRaces(setUpFor({}))).toEqual(COMPLETE);
  const setUp = setUpFor({ roundTrip: true });
  const { name, replay, message } = await failureOf(setUp);
  expect([name, replay]).toEqual(['RaceFailure', expect.stringMatching(shortest)]);
  expect(await failureOf(setUp, { replay })).toMatchObject({ message });
});

test("a server's refusal travels like any reply", async () => {
  const outcomes = new Set();
  const refusal = { status: 403 };
  await exploreRaces(({ later }) => ({
    steps: [
      () =>
        later('PUT', throwing(refusal), { roundTrip: true, mayFail: true }).catch((error) =>
          outcomes.add(error === refusal ? 'refused' : error.message),
        ),
    ],
  }));
  expect([...outcomes].sort()).toEqual([
    'A lost reply, as mayFail allows: PUT',
    'A lost request, as mayFail allows: PUT',
    'refused',
  ]);
});

test('a reply is a copy of plain data, cycles included, and holds other objects as they are', async () => {
  const answer = { rows: [{ id: 1 }], response: new Response('') };
  answer.self = answer;
  let reply;
  await exploreRaces(({ later }) => ({
    steps: [async () => (reply = await later('GET', () => answer, { roundTrip: true }))],
  }));
  expect(reply).toEqual(answer);
  expect(reply.rows[0]).not.toBe(answer.rows[0]);
  expect([reply.self === reply, reply.response === answer.response]).toEqual([true, true]);
});
