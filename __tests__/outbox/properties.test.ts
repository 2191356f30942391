import assert from 'node:assert/strict';
import fc from 'fast-check';
import { clearAll, createAsyncAction } from 'redux-spud';
import { createDevice, httpError, offline, storageOn } from '../support/outbox';

const numRuns = Number(process.env.MODEL_RUNS ?? 500);
const seed = Number(process.env.MODEL_SEED ?? 1);

jest.setTimeout(120_000 + numRuns * 50);
beforeEach(() =>
  jest.useFakeTimers({
    doNotFake: ['setImmediate', 'nextTick', 'queueMicrotask', 'performance', 'hrtime'],
  }),
);
afterEach(() => jest.useRealTimers());

const step = (weight, name, fields = {}) => ({
  weight,
  arbitrary: fc.record({ name: fc.constant(name), ...fields }),
});
const maybe = (value) => fc.constantFrom(undefined, value);
const options = fc.record({
  concurrency: fc.constantFrom('parallel', 'latest', 'join', 'queue', 'keepLatest', 'toggle'),
  scope: fc.constantFrom(undefined, 'a', 'b'),
  debounce: maybe(100),
  limit: maybe(1),
});
const scenario = fc.record({
  actions: fc.tuple(options, options),
  steps: fc.array(
    fc.oneof(
      step(8, 'write', { isOther: fc.boolean() }),
      step(14, 'storage'),
      step(3, 'allStorage'),
      step(6, 'answer', { how: fc.constantFrom('ok', 'ok', 'offline', 'lostReply', 'refused') }),
      step(2, 'wait'),
      step(1, 'read', { scope: fc.constantFrom('a', 'b') }),
      step(1, 'cancel', { back: fc.nat(3) }),
      step(1, 'logIn', { user: fc.constantFrom('ann', 'ann', 'bob', null) }),
      step(1, 'command', { command: fc.constantFrom('flush', 'retry', 'discard', 'clearAll') }),
      step(2, 'crash', { setsClockBack: fc.boolean() }),
    ),
    { maxLength: 70, size: 'max' },
  ),
});

const settle = () => new Promise(setImmediate);

/** Takes the steps on a device whose storage operations and replies each wait for a step. */
function createDriver([action, otherOptions]) {
  const device = createDevice();
  const { disk, server } = device;
  /** By number, in the order of dispatch. */
  const writes = [];
  let operations, requests, tasks, app;

  const byStep =
    (run) =>
    (...args) =>
      new Promise((resolve) => operations.push(() => resolve(run(...args))));
  const storage = Object.fromEntries(
    Object.entries(storageOn(disk)).map(([name, run]) => [name, byStep(run)]),
  );
  const writeWith = (id) => writes.find((write) => write.id === id);
  const isOnDisk = (write) => device.records().some(({ id }) => id === write.id);

  function checkRequest({ text, key, user }) {
    const write = writes[text];
    assert.deepEqual(
      [key, user],
      [write.id, write.user],
      'sent with another key, or as another user',
    );
    assert(isOnDisk(write), 'sent before it was stored');
    assert(
      app.getState().outbox.filter(({ status }) => status === 'sending').length <= 1,
      'two at once',
    );
    for (const other of writes.filter((each) => each.user === user && each !== write)) {
      const isOlder = writes.indexOf(other) < text;
      if (isOlder && !other.wasRefused) assert(!isOnDisk(other), 'sent ahead of an older write');
      if (!isOlder && !write.wasRefused) assert(!other.wasSent, 'sent after a newer write');
    }
    write.wasSent = true;
  }

  const violations = [];
  server.answer = (request) => {
    try {
      checkRequest(request);
    } catch (violation) {
      violations.push(violation);
    }
    return new Promise((resolve, reject) =>
      requests.push({ write: writes[request.text], resolve, reject }),
    );
  };

  function load() {
    jest.clearAllTimers();
    [operations, requests, tasks] = [[], [], []];
    const actions = ({ send }) => ({ other: createAsyncAction('other', send, otherOptions) });
    app = device.open({ action, actions, storage, user: app ? app.getState().user : 'ann' });
  }

  const STEPS = {
    write({ isOther }) {
      const { user } = app.getState();
      if (!user) return;
      const task = app.dispatch((isOther ? app.other : app.add)({ text: writes.length }));
      tasks.push(task);
      // A request that joins or toggles makes no write.
      const isListed = app.getState().outbox.some(({ id }) => id === task.requestId);
      if (isListed && !writeWith(task.requestId)) writes.push({ id: task.requestId, user });
    },
    storage: () => operations.shift()?.(),
    async allStorage() {
      for (await settle(); operations.length; await settle()) operations.shift()();
    },
    answer({ how }) {
      const request = requests.shift();
      if (!request) return;
      if (how === 'ok' || how === 'lostReply') request.write.tookEffect = true;
      if (how === 'ok') request.resolve();
      else request.reject(how === 'refused' ? httpError(422) : offline());
    },
    wait: () => jest.advanceTimersByTime(1000),
    read: ({ scope }) => tasks.push(app.dispatch(READS[scope]())),
    cancel: ({ back }) => tasks.at(-1 - back)?.cancel(),
    logIn: ({ user }) => app.logIn(user),
    command({ command }) {
      const refused = app.getState().outbox.filter(({ status }) => status === 'refused');
      if (command === 'discard') for (const { id } of refused) writeWith(id).isWithdrawn = true;
      app.dispatch(command === 'clearAll' ? clearAll() : app.outbox[command]());
    },
    crash({ setsClockBack }) {
      if (setsClockBack) jest.setSystemTime(Date.now() - 1e6);
      load();
    },
  };

  async function play(step) {
    const { log } = app;
    await STEPS[step.name](step);
    await settle();
    for (const { meta, payload } of log.splice(0)) {
      const write = writeWith(meta?.spud.requestId);
      if (write && meta.spud.phase === 'failed') write.wasRefused = true;
      if (write && meta.spud.phase === 'cancelled' && payload.reason !== 'cleared')
        write.isWithdrawn = true;
    }
    for (const write of writes) {
      write.wasStored ||= isOnDisk(write);
      const isLost = write.wasStored && !isOnDisk(write) && !write.tookEffect && !write.isWithdrawn;
      assert(!isLost, 'a stored write was lost');
    }
    const pending = app.getState().outbox.filter(({ status }) => status !== 'refused');
    const numbers = pending.map(({ params }) => params.text);
    assert.deepEqual(
      numbers,
      numbers.toSorted((one, other) => one - other),
      'listed out of order',
    );
    assert(
      pending.every(({ id }) => writeWith(id).user === app.getState().user),
      "another's write is listed",
    );
    assert.deepEqual([violations, app.faults, app.errors], [[], [], []]);
  }

  /** Each user comes back, retries what was refused, and the server accepts everything. */
  async function drain() {
    for (const user of ['ann', 'bob']) {
      await play({ name: 'logIn', user });
      for (let left = 200; left; left--) {
        await play({ name: 'allStorage' });
        if (!app.getState().outbox.length) break;
        await play({ name: 'command', command: 'retry' });
        await play({ name: 'command', command: 'flush' });
        while (requests.length) await play({ name: 'answer', how: 'ok' });
      }
    }
    assert.equal(disk.size, 0, 'a record was never sent');
    assert.doesNotMatch(JSON.stringify(app.getState()), /"waiting"|guesses/);
    const hung = Symbol();
    const settled = Promise.all(tasks.map((task) => task.settled()));
    assert.notEqual(await Promise.race([settled, settle().then(() => hung)]), hung, 'a task hangs');
  }

  load();
  return { play, drain };
}

const READS = Object.fromEntries(
  ['a', 'b'].map((scope) => [scope, createAsyncAction(`read ${scope}`, () => {}, { scope })]),
);

test('no stored write is lost, sent out of order or sent as another user, wherever it crashes', async () => {
  const property = fc.asyncProperty(scenario, async ({ actions, steps }) => {
    const driver = createDriver(actions);
    for (const each of steps) await driver.play(each);
    await driver.drain();
  });
  await fc.assert(property, { seed, numRuns, includeErrorInReport: true });
});
