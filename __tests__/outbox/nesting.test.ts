import { createAsyncAction, withRecovery, workflow } from 'redux-spud';
import { createDevice, httpError, pass } from '../support/outbox';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** A server that takes 10 ms for each request, and notes the most that it had at once. */
function slowDevice() {
  const device = createDevice();
  let inFlight = 0;
  device.server.busiest = 0;
  device.server.answer = async () => {
    device.server.busiest = Math.max(device.server.busiest, ++inFlight);
    await new Promise((resolve) => setTimeout(resolve, 10));
    inFlight--;
  };
  return device;
}

const plain = (sideEffect) => sideEffect;
const KINDS = [
  ['a plain side effect', plain],
  ['a workflow', workflow],
];
const OPTIONS = [
  [{}, {}],
  [{ scope: 'notes' }, { scope: 'notes' }],
  [{}, { scope: 'notes' }],
  [{}, { concurrency: 'queue', limit: 1 }],
];

describe.each(KINDS)('a write that is %s', (_, wrap) => {
  test.each(OPTIONS)(
    'with %j awaits writes with %j, which go one at a time',
    async (own, action) => {
      const { open, server, disk } = slowDevice();
      const actions = ({ add }) => ({
        both: createAsyncAction(
          'both',
          wrap((_, { dispatch }) => Promise.all(['b', 'c'].map((text) => dispatch(add({ text }))))),
          own,
        ),
      });
      const app = open({ actions, action });
      const tasks = [app.dispatch(app.both()), app.write('later')];
      await pass(100);
      expect([server.texts(), server.busiest, disk.size]).toEqual([['b', 'c', 'later'], 1, 0]);
      await Promise.all(tasks);
    },
  );

  test.each(KINDS)('awaits a write through a plain call of %s', async (_, wrapBetween) => {
    const { open, server } = slowDevice();
    const actions = ({ add }) => {
      const between = createAsyncAction(
        'between',
        wrapBetween((_, { dispatch }) => dispatch(add({ text: 'inner' }))),
      );
      return {
        outer: createAsyncAction(
          'outer',
          wrap((_, { dispatch }) => dispatch(between())),
          { scope: 'notes' },
        ),
      };
    };
    const app = open({ actions, action: { scope: 'notes' } });
    app.dispatch(app.outer());
    app.write('later');
    await pass(100);
    expect([server.texts(), app.listed()]).toEqual([['inner', 'later'], []]);
  });

  test('awaits itself, three deep, under queue', async () => {
    const { open, server } = slowDevice();
    const actions = ({ send }) => {
      const steps = async (depth, context) => {
        if (depth) await context.dispatch(deep(depth - 1));
        return send({ text: depth }, context);
      };
      const deep = createAsyncAction('deep', wrap(steps), { concurrency: 'queue', scope: 'notes' });
      return { deep };
    };
    const app = open({ actions });
    app.dispatch(app.deep(3));
    await pass(100);
    expect(server.texts()).toEqual([0, 1, 2, 3]);
  });

  test('joins a write that waits behind it', async () => {
    const { open, server } = slowDevice();
    const actions = ({ add }) => ({
      outer: createAsyncAction(
        'outer',
        wrap((_, { dispatch }) => dispatch(add({ text: 'same' }))),
      ),
    });
    const app = open({ actions, action: { concurrency: 'join' } });
    app.dispatch(app.outer());
    app.write('same');
    await pass(100);
    expect([server.texts(), app.listed()]).toEqual([['same'], []]);
  });
});

test('a write that nobody awaits still holds back the writes behind it', async () => {
  const { open, server } = slowDevice();
  const actions = ({ add }) => ({
    outer: createAsyncAction('outer', (_, { dispatch }) =>
      ['b', 'c'].forEach((text) => dispatch(add({ text }))),
    ),
  });
  const app = open({ actions });
  app.dispatch(app.outer());
  app.write('later');
  await pass(100);
  expect([server.texts(), server.busiest]).toEqual([['b', 'c', 'later'], 1]);
});

test("a workflow's child goes ahead of a write that waits for the workflow's scope", async () => {
  const { open, server } = slowDevice();
  const app = open({ action: { scope: 'notes' } });
  const steps = async (_, { dispatch, delay }) => {
    await delay(5);
    return dispatch(app.add({ text: 'child' }));
  };
  const task = app.dispatch(createAsyncAction('flow', workflow(steps), { scope: 'notes' })());
  app.write('stranger');
  await pass(100);
  expect([server.texts(), (await task).text]).toEqual([['child', 'stranger'], 'child']);
});

test('cancelling a workflow withdraws its child', async () => {
  const { open, goOffline, disk } = createDevice();
  goOffline();
  const app = open();
  const task = app.dispatch(
    createAsyncAction(
      'flow',
      workflow((_, { dispatch }) => dispatch(app.add({}))),
    )(),
  );
  await pass();
  expect(disk.size).toBe(1);
  task.cancel();
  await pass();
  expect(disk.size).toBe(0);
});

test("a write's recovery may await another write", async () => {
  const { open, server } = createDevice();
  server.answer = ({ text }) =>
    text === 'a' && !server.received.length && Promise.reject(httpError(401));
  const actions = ({ add, send }) => {
    const recover = createAsyncAction('recover', (_, { dispatch }) =>
      dispatch(add({ text: 'cure' })),
    );
    return { save: createAsyncAction('save', withRecovery(send, { when: () => true, recover })) };
  };
  const app = open({ actions });
  app.dispatch(app.save({ text: 'a' }));
  await pass();
  expect(server.texts()).toEqual(['cure', 'a']);
});
