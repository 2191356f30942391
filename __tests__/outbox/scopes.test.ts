// With `order: 'scope'`, a write waits only for older writes of its own scope.
import { createAsyncAction } from 'redux-spud';
import { createDevice, httpError, pass, sleep } from '../support/outbox';
import { never } from '../support/store';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** The write 'a1' has the scope 'a'. The server takes 10 ms, and fails the scopes in `down`. */
function setUp({ action, ...options } = {}) {
  const device = createDevice();
  const { server } = device;
  const [down, running] = [new Set(), new Set()];
  const overlaps = [];
  server.answer = async ({ text }) => {
    overlaps.push([...running.add(text)]);
    await sleep(10);
    running.delete(text);
    if (down.has(text[0])) throw httpError(503);
  };
  function open(more) {
    const scope = ({ text }) => text[0];
    const app = device.open({ order: 'scope', action: { scope, ...action }, ...options, ...more });
    return { ...app, writeAll: (words) => words.split(' ').map((text) => app.write(text)) };
  }
  return {
    ...device,
    open,
    down,
    overlaps,
    busiest: () => Math.max(...overlaps.map(({ length }) => length)),
    arrived: (scope = '') =>
      server
        .texts()
        .filter((text) => text.startsWith(scope))
        .join(' '),
  };
}

test('a scope that gets 503 for ever holds back no other, before or after a reload', async () => {
  const { open, down, arrived, server, disk } = setUp();
  down.add('a');
  open().writeAll('a1 b1 a2 b2');
  await pass(600_000);
  expect(arrived()).toBe('b1 b2');

  const app = open();
  app.writeAll('b3 a3 b4');
  await pass(600_000);
  expect(arrived()).toBe('b1 b2 b3 b4');
  expect(app.shown().filter((text) => text[0] === 'a')).toEqual(['a1', 'a2', 'a3']);
  expect(server.requests.filter(({ text }) => /a[23]/.test(text))).toEqual([]);
  down.clear();
  await pass(31_000);
  expect([arrived('a'), disk.size]).toEqual(['a1 a2 a3', 0]);
});

test.each([undefined, 'all'])('with order %p, it holds back all', async (order) => {
  const { open, down, arrived } = setUp({ order });
  down.add('a');
  open().writeAll('a1 b1');
  await pass(600_000);
  expect(arrived()).toBe('');
});

describe.each([
  ['new', false],
  ['restored', true],
])('%s writes', (_, areRestored) => {
  async function drain(words, options, down = []) {
    const device = setUp(options);
    down.forEach((scope) => device.down.add(scope));
    device.open(areRestored && { canSend: () => false }).writeAll(words);
    await pass();
    if (areRestored) device.open();
    await pass(120);
    return device;
  }

  test('go four at a time, the oldest first', async () => {
    const { busiest, arrived } = await drain('a1 b1 c1 d1 e1 f1 g1 h1 i1');
    expect([busiest(), arrived()]).toEqual([4, 'a1 b1 c1 d1 e1 f1 g1 h1 i1']);
  });

  test('go one at a time within a scope', async () => {
    const { busiest, arrived } = await drain('a1 a2 a3 b1 b2 b3');
    expect([busiest(), arrived('a'), arrived('b')]).toEqual([2, 'a1 a2 a3', 'b1 b2 b3']);
  });

  test('take no place while they are in their back-off', async () => {
    const { arrived } = await drain('a1 b1 c1 d1 e1 f1', {}, [...'abcde']);
    expect(arrived()).toBe('f1');
  });

  test('with no scope are one line', async () => {
    const { busiest, arrived } = await drain('a1 b1 c1', { action: { scope: undefined } });
    expect([busiest(), arrived()]).toEqual([1, 'a1 b1 c1']);
  });

  test("do not count another action's writes towards a limit", async () => {
    const actions = ({ send }) => ({ other: createAsyncAction('other', send) });
    const { open, busiest } = setUp({ actions, action: { limit: 1 } });
    const app = open();
    app.dispatch(app.other({ text: 'z1' }));
    app.write('a1');
    await pass(100);
    expect(busiest()).toBe(2);
  });

  test("keep to the action's limit", async () => {
    const { busiest, server } = await drain('a1 b1 c1 d1 e1', { action: { limit: 2 } });
    expect([busiest(), server.received.length]).toEqual([2, 5]);
  });

  test("keep to the action's queue, which is for each key", async () => {
    const action = { concurrency: 'queue', key: ({ text }) => text[1] };
    const { arrived, busiest } = await drain('a1 b1 c2 d2', { action }, ['a']);
    expect([arrived(), busiest()]).toEqual(['c2 d2', 2]);
  });
});

test('a scope is one line across actions, and writes with no scope do not wait for it', async () => {
  const actions = ({ send }) => ({
    remove: createAsyncAction('remove', send, { scope: 'a' }),
    track: createAsyncAction('track', send),
  });
  const { open, down, arrived } = setUp({ actions });
  down.add('a');
  const app = open();
  app.write('a1');
  app.dispatch(app.remove({ text: 'removal' }));
  app.dispatch(app.track({ text: 'visit' }));
  await pass(1000);
  expect(arrived()).toBe('visit');
  down.clear();
  await pass(30_000);
  expect(arrived()).toBe('visit a1 removal');
});

test('a busy scope does not starve another that waits for a place', async () => {
  const { open, server } = setUp();
  const app = open();
  app.writeAll('a1 b1 c1 d1 e1');
  for (let count = 2; count < 9; count++) app.writeAll(`a${count} b${count} c${count} d${count}`);
  await pass(20);
  expect(server.texts()).toContain('e1');
});

test('a write that is cancelled in mid-attempt frees its place', async () => {
  const { open, server } = setUp();
  server.answer = never;
  const [first] = open().writeAll('a1 b1 c1 d1 e1');
  await pass();
  first.cancel();
  await pass();
  expect(server.requests.map(({ text }) => text)).toEqual(['a1', 'b1', 'c1', 'd1', 'e1']);
});

test('four writes that each await a write of their own do not hang', async () => {
  const actions = ({ add }) => ({
    outer: createAsyncAction('outer', (text, { dispatch }) => dispatch(add({ text })), {
      scope: (text) => text,
    }),
  });
  const { open, server, disk } = setUp({ actions, action: { limit: 1 } });
  const app = open();
  ['a1', 'b1', 'c1', 'd1', 'e1'].forEach((text) => app.dispatch(app.outer(text)));
  await pass(100);
  expect([server.received.length, disk.size]).toEqual([5, 0]);
});

test('a refused write holds nothing back, and a retry goes before the newer writes of its scope', async () => {
  const { open, server, arrived, goOffline, goOnline } = setUp();
  server.answer = ({ text }) => text === 'a1' && Promise.reject(httpError(422));
  const app = open();
  app.writeAll('a1 a2');
  await pass();
  goOffline();
  app.writeAll('a3');
  await pass();
  goOnline();
  app.dispatch(app.outbox.retry());
  await pass(1000);
  expect(arrived()).toBe('a2 a1 a3');
});

test("writes that were stored under 'all' get their scopes after the app turns to 'scope'", async () => {
  const { open, down, arrived } = setUp();
  down.add('a');
  open({ order: 'all', action: {} }).writeAll('a1 b1 a2');
  await pass(1000);
  open();
  await pass(1000);
  expect(arrived()).toBe('b1');
});
