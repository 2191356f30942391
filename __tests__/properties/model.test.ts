import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import fc from 'fast-check';
import { collectGarbage } from '../support/memory';
import { viaJson } from '../support/store';
import { createDriver } from './driver';
import { checkLifecycles, checkScheduling, checkStatus } from './guarantees';
import { plainScenario, reentrantScenario } from './scenario';
import { createSchedulingModel } from './schedulingModel';
import { createTreeDriver } from './treeDriver';
import {
  checkClearing,
  checkCommands,
  checkDeadlocks,
  checkFamilies,
  checkGuesses,
  checkPlaces,
  checkReports,
  checkWaiting,
} from './treeGuarantees';
import { treeScenario } from './treeScenario';

const numRuns = Number(process.env.MODEL_RUNS ?? 2000);
const seed = Number(process.env.MODEL_SEED ?? 1);

jest.setTimeout(120_000 + numRuns * 20);
beforeEach(() => jest.useFakeTimers({ doNotFake: ['setImmediate'] }));
afterEach(() => jest.useRealTimers());

/** Stores whose calls have all ended, each with weak references to its tasks. */
const finished = [];

/** The stores are still alive here, so a task that survives is held by the middleware. */
async function checkTasksAreFreed() {
  const countKept = () =>
    finished.flatMap(({ tasks }) => tasks).filter((task) => task.deref()).length;
  // V8's compiler holds on to a few objects while it works in the background.
  for (let tries = 0; tries < 50 && countKept(); tries++) await collectGarbage();
  const kept = countKept();
  finished.length = 0;
  assert.equal(kept, 0, 'a store keeps the task of a call that has ended');
}

async function checkNothingRetained({ store, requests, forget }) {
  // A collection takes as long as a hundred sequences.
  if (finished.length === 1000) await checkTasksAreFreed();
  assert.equal(jest.getTimerCount(), 0);
  for (const { controller } of requests.filter((request) => request.controller)) {
    assert.equal(getEventListeners(controller.signal, 'abort').length, 0);
  }
  finished.push({ store, tasks: requests.map(({ task }) => new WeakRef(task)) });
  forget();
}

afterEach(checkTasksAreFreed);

async function checkGuarantees(driver, options) {
  const state = driver.store.getState();
  expect(state).toStrictEqual(viaJson(state));
  await driver.drain();
  checkLifecycles(driver.trace, driver.requests);
  checkScheduling(driver.trace, options);
  checkStatus(driver.trace);
  expect(driver.errors.filter(({ source }) => source !== 'sideEffect')).toEqual([]);
  await checkNothingRetained(driver);
}

function summarize({ trace, requests }) {
  const events = trace.filter(({ phase, requestId }) => requestId || phase === 'reset');
  return {
    events: events.map(({ phase, id }) => (id === undefined ? phase : `${phase} ${id}`)),
    runs: trace.filter(({ phase }) => phase === 'run').map(({ id, attempt }) => [id, attempt]),
    outcomes: requests.map(
      ({ outcome }) => outcome?.result ?? outcome?.reason ?? outcome?.error.name ?? outcome?.error,
    ),
  };
}

test('events, runs and outcomes are those of an independent model', async () => {
  const property = fc.asyncProperty(plainScenario, async ({ options, steps }) => {
    jest.clearAllTimers();
    const driver = createDriver(options);
    const model = createSchedulingModel(options);
    for (const step of steps) {
      await driver.play(step);
      model.play(step);
    }
    const runs = model.runs.map(({ id, attempt }) => [id, attempt]);
    expect(summarize(driver)).toEqual({ events: model.events, runs, outcomes: model.outcomes });
    await checkGuarantees(driver, options);
  });
  await fc.assert(property, { seed, numRuns, includeErrorInReport: true });
});

test('the guarantees hold when subscribers and abort handlers take steps too', async () => {
  const property = fc.asyncProperty(reentrantScenario, async ({ options, steps }) => {
    jest.clearAllTimers();
    const driver = createDriver(options);
    for (const step of steps) await driver.play(step);
    await checkGuarantees(driver, options);
  });
  await fc.assert(property, { seed, numRuns, includeErrorInReport: true });
});

test('workflows, plain calls, middleware and listeners together keep the guarantees', async () => {
  const property = fc.asyncProperty(treeScenario, async ({ actions, handlings, steps, loop }) => {
    jest.clearAllTimers();
    const driver = createTreeDriver(actions, handlings);
    const { trace, requests, runs, errors } = driver;
    for (const step of steps) await driver.play(step);
    await driver.drain();
    checkLifecycles(trace, requests);
    assert.deepEqual(driver.changed, [], 'an event was changed after its dispatch');
    checkFamilies(trace, requests);
    checkPlaces(trace, requests, actions);
    checkDeadlocks(errors, requests, actions);
    checkCommands(trace, requests);
    checkWaiting(trace, requests);
    checkGuesses(trace, requests, actions);
    checkClearing(trace, requests);
    checkReports(errors, runs, actions, requests);
    if (loop) assert((await driver.countRounds(loop, 500)) < 500, 'a loop froze the event loop');
    await checkNothingRetained(driver);
  });
  await fc.assert(property, { seed, numRuns, includeErrorInReport: true });
});
