import assert from 'node:assert/strict';
import { getEventListeners } from 'node:events';
import fc from 'fast-check';
import { connect } from '../../src/bindings/connect';
import { viaJson } from '../support/store';
import { createDriver } from './driver';
import { checkLifecycles, checkScheduling, checkStatus } from './guarantees';
import { plainScenario, reentrantScenario } from './scenario';
import { createSchedulingModel } from './schedulingModel';
import { createTreeDriver } from './treeDriver';
import { checkDeadlocks, checkFamilies, checkPlaces } from './treeGuarantees';
import { treeScenario } from './treeScenario';

const numRuns = Number(process.env.MODEL_RUNS ?? 2000);
const seed = Number(process.env.MODEL_SEED ?? 1);

jest.setTimeout(120_000 + numRuns * 20);
beforeEach(() => jest.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => jest.useRealTimers());

function checkNothingRetained({ store, requests }) {
  assert.equal(jest.getTimerCount(), 0);
  for (const { controller } of requests.filter((request) => request.controller)) {
    assert.equal(getEventListeners(controller.signal, 'abort').length, 0);
  }
  assert.equal(connect(store, 'test').scopes.size, 0);
  for (const group of connect(store, 'test').groups.values()) {
    assert.equal(group.size, 0);
    for (const [key, { calls }] of group.lanes) assert(key === undefined && calls.next === calls);
  }
}

async function checkGuarantees(driver, options) {
  const state = driver.store.getState();
  expect(state).toStrictEqual(viaJson(state));
  await driver.drain();
  checkLifecycles(driver.trace, driver.requests);
  checkScheduling(driver.trace, options);
  checkStatus(driver.trace);
  checkNothingRetained(driver);
  expect(driver.errors.filter(({ source }) => source !== 'sideEffect')).toEqual([]);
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

test('trees of workflows keep the guarantees, and no call waits for ever', async () => {
  const property = fc.asyncProperty(treeScenario, async ({ actions, steps }) => {
    jest.clearAllTimers();
    const driver = createTreeDriver(actions);
    const { trace, requests, store, errors } = driver;
    for (const step of steps) await driver.play(step);
    await driver.drain();
    checkLifecycles(trace, requests);
    checkFamilies(trace, requests);
    checkPlaces(trace, requests, actions);
    checkDeadlocks(errors, requests, actions);
    checkNothingRetained(driver);
    assert.doesNotMatch(JSON.stringify(store.getState()), /"waiting"/);
    assert.deepEqual(
      errors.filter(({ source }) => source !== 'sideEffect'),
      [],
    );
    const objects = errors.map(({ error }) => error).filter((error) => error instanceof Error);
    assert.equal(new Set(objects).size, objects.length, 'onError heard an error twice');
  });
  await fc.assert(property, { seed, numRuns, includeErrorInReport: true });
});
