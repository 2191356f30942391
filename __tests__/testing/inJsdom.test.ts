/** @jest-environment jsdom */
import { configureStore, SHOULD_AUTOBATCH } from '@reduxjs/toolkit';
import { createAsyncAction } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { storeFor } from '../support/races';

afterEach(() => jest.useRealTimers());

test('it runs in jsdom under fake timers', async () => {
  jest.useFakeTimers();
  const x = createAsyncAction('x', String);
  const { schedules } = await exploreRaces((tools) => {
    const { stub, stepsOf } = storeFor(tools);
    stub(x, String, { mayFail: true });
    return { steps: stepsOf(x(1), x(2), x(3)) };
  });
  expect(schedules).toBe(120);
});

test("under timers, Redux Toolkit's batching waits for a virtual frame, and ids are numbers", async () => {
  const { requestAnimationFrame } = window;
  function setUp() {
    const store = configureStore({ reducer: () => null });
    const subscriber = jest.fn();
    store.subscribe(subscriber);
    const id = setTimeout(subscriber, 5);
    clearTimeout(id);
    const batched = () => store.dispatch({ type: 'a', meta: { [SHOULD_AUTOBATCH]: true } });
    return {
      steps: [batched, batched],
      atEnd: () => expect([typeof id, subscriber.mock.calls.length]).toEqual(['number', 1]),
    };
  }
  await expect(exploreRaces(setUp, { timers: true })).rejects.toMatchObject({
    replay: 's t s t',
    message: expect.stringContaining('The wait for an animation frame runs out (16 ms)'),
  });
  expect(window.requestAnimationFrame).toBe(requestAnimationFrame);
});
