/** @jest-environment jsdom */
import { createAsyncAction } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { storeFor } from '../support/races';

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
