/** @jest-environment jsdom */
import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { connect } from '../../../src/bindings/connect';
import { countsOf, inFlight, invariants } from './invariants';
import { createPage } from './page';
import { scenario } from './scenario';

const numRuns = Number(process.env.MODEL_RUNS ?? 300);
const seed = Number(process.env.MODEL_SEED ?? 1);

jest.setTimeout(120_000 + numRuns * 100);
beforeEach(() => jest.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => jest.useRealTimers());

function checkInvariants(page, move, before) {
  for (const [name, check] of Object.entries(invariants)) {
    try {
      check(page, move, before);
    } catch (error) {
      throw new Error(`Expected that ${name}, after ${JSON.stringify(move)}: ${error.message}`, {
        cause: error,
      });
    }
  }
}

async function checkNothingLeft(page) {
  for (const task of page.outsideTasks) task.cancel();
  assert.deepEqual(inFlight(page.log, 'load'), [], 'a row left a call behind');
  await page.play({ name: 'cancelAll' });
  assert.equal(connect(page.store, 'test').hub.listeners.size, 0, 'a hook still listens');
}

test('the hooks keep their promises beside calls, commands, listeners and a middleware', async () => {
  const complaints = jest.spyOn(console, 'error');
  const property = fc.asyncProperty(scenario, async ({ setting, moves }) => {
    jest.clearAllTimers();
    const page = createPage(setting);
    try {
      for (const move of moves) {
        const before = countsOf(page);
        await page.play(move);
        checkInvariants(page, move, before);
      }
    } finally {
      await page.close();
      // React's scheduler lets go of a root only in a task of its own.
      await setImmediate();
    }
    await checkNothingLeft(page);
  });
  await fc.assert(property, { seed, numRuns, includeErrorInReport: true });
  expect(complaints).not.toHaveBeenCalled();
});
