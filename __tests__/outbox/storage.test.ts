import { readFileSync } from 'node:fs';
import { createAsyncAction } from 'redux-spud';
import { ROOT } from '../support/node';
import { createDevice, pass, PREFIX } from '../support/outbox';
import { throwing } from '../support/store';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const stepsOf = ({ faults }) => faults.map(({ step }) => step);

/** A device on which these writes were made offline, and which is online again. */
async function withStored(texts, options) {
  const device = createDevice();
  device.goOffline();
  const app = device.open(options);
  for (const text of texts) app.write(text);
  await pass();
  device.goOnline();
  return device;
}

test('on a full disk a write is reported and sent from memory, even after its owner was away', async () => {
  const { open, server, goOffline, goOnline } = await withStored(['stored']);
  const full = new Error('QuotaExceededError');
  goOffline();
  const app = open({ storage: { setItem: throwing(full) } });
  const { requestId: id } = app.write('in memory');
  await pass();
  expect(app.faults).toEqual([{ error: full, step: 'store', id }]);
  app.logIn('bob');
  app.logIn('ann');
  goOnline();
  await pass();
  expect(server.texts()).toEqual(['stored', 'in memory']);
});

test('a storage that fails at everything is reported, and every write is still sent', async () => {
  const { open, server } = createDevice();
  const fail = () => Promise.reject(new Error('broken'));
  const app = open({
    storage: { getAllKeys: fail, getItem: fail, setItem: fail, removeItem: fail },
  });
  app.write('a');
  await pass(10_000);
  expect([server.texts(), stepsOf(app)]).toEqual([['a'], ['read', 'store', 'remove']]);
});

test('a record that could not be removed is not sent again by this load', async () => {
  const { open, server } = createDevice();
  const app = open({ storage: { removeItem: throwing(new Error('stuck')) } });
  app.write('a');
  await pass();
  app.logIn('bob');
  app.logIn('ann');
  await pass();
  expect(server.texts()).toEqual(['a']);
});

test.each(['{"format":1,"id":"x', 'null', '', '{"format":1,"id":"x"}'])(
  'the damaged record %j is reported once and left, and other keys are left too',
  async (text) => {
    const { open, server, disk } = await withStored(['a', 'b']);
    const others = [
      [`${PREFIX}x`, text],
      [`${PREFIX}y`, '{"format":2}'],
      ['theme', 'dark'],
    ];
    for (const entry of others) disk.set(...entry);
    const app = open();
    await pass();
    app.logIn('bob');
    await pass();
    expect(app.faults).toMatchObject([
      { step: 'read', id: 'x', error: { message: expect.stringContaining('damaged') } },
    ]);
    expect([server.texts(), [...disk]]).toEqual([['a', 'b'], others]);
  },
);

test('the default logs a fault, and an onError that throws stops nothing', async () => {
  const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
  const { open, server } = createDevice();
  const storage = { setItem: throwing('full') };
  for (const onError of [undefined, throwing('bug')]) {
    open({ storage, onError }).write('a');
    await pass();
  }
  expect(logged.mock.calls).toEqual([[expect.stringContaining('could not store'), 'full']]);
  expect(server.texts()).toEqual(['a', 'a']);
});

test('a clock that is set back does not change the order', async () => {
  const { open, server, goOffline, goOnline } = await withStored(['a']);
  goOffline();
  for (const text of ['b', 'c']) {
    jest.setSystemTime(Date.now() - 86_400_000);
    open().write(text);
    await pass();
  }
  goOnline();
  open();
  await pass();
  expect(server.texts()).toEqual(['a', 'b', 'c']);
});

test('a synchronous storage works', async () => {
  const { open, server, disk } = await withStored(['a']);
  const storage = {
    getAllKeys: () => [...disk.keys()],
    getItem: (key) => disk.get(key),
    setItem: (key, value) => disk.set(key, value),
    removeItem: (key) => disk.delete(key),
  };
  open({ storage }).write('b');
  await pass();
  expect([server.texts(), disk.size]).toEqual([['a', 'b'], 0]);
});

test('each write costs one operation to store, one to restore and one to remove', async () => {
  const { open, disk } = await withStored(['a', 'b', 'c']);
  const [get, set, remove] = ['get', 'set', 'delete'].map((name) => jest.spyOn(disk, name));
  open().write('d');
  await pass();
  expect([get, set, remove].map(({ mock }) => mock.calls.length)).toEqual([3, 1, 4]);
});

describe('after an upgrade', () => {
  const renamed = ({ send }) => ({ create: createAsyncAction('notes/create', send) });

  test('migrate renames the action and changes the params', async () => {
    const { open, server } = await withStored(['a']);
    const migrate = jest.fn(({ params }) => ({
      type: 'notes/create',
      params: { text: [params.text] },
    }));
    const app = open({ actions: renamed, version: 2, migrate });
    app.write('b');
    await pass();
    expect(migrate.mock.calls).toEqual([
      [{ type: 'notes/add', params: { text: 'a' }, version: 1 }],
    ]);
    expect([server.texts(), app.log.some(app.create.done.match)]).toEqual([[['a'], 'b'], true]);
  });

  test.each([
    ['no migrate', { version: 2 }, /no action for notes\/add of version 1/],
    ['an unknown type', { version: 2, migrate: () => ({ type: 'gone' }) }, /no action for/],
    ['a migrate that throws', { version: 2, migrate: throwing(new Error('bad')) }, /bad/],
    ['an async migrate', { version: 2, migrate: async (write) => write }, /synchronous/],
    [
      'params that the scope refuses',
      { action: { scope: ({ text }) => (text === 'a' ? null : text) } },
      /scope of notes\/add/,
    ],
  ])(
    'with %s the write is listed as refused, and its record is unchanged',
    async (_, options, message) => {
      const { open, server, disk } = await withStored(['a']);
      const before = [...disk];
      const app = open(options);
      app.write('b');
      await pass();
      app.dispatch(app.outbox.retry());
      await pass();
      expect(app.getState().outbox).toMatchObject([
        { status: 'refused', error: { message: expect.stringMatching(message) } },
      ]);
      expect([server.texts(), [...disk], stepsOf(app)[0]]).toEqual([['b'], before, 'restore']);
      open();
      await pass();
      expect(server.texts()).toEqual(['b', 'a']);
    },
  );

  test('a write of a newer version is left alone', async () => {
    const { open, server, disk } = await withStored(['a'], { version: 2 });
    const app = open();
    await pass();
    expect([server.texts(), app.listed(), app.faults, disk.size]).toEqual([[], [], [], 1]);
  });
});

test('records of format 1 open, whole', async () => {
  const { open, server, disk } = createDevice();
  const fixture = readFileSync(`${ROOT}/__tests__/fixtures/outbox-format-1.json`, 'utf8');
  for (const entry of Object.entries(JSON.parse(fixture))) disk.set(...entry);
  const app = open();
  await pass();
  expect(app.getState().outbox).toMatchObject([
    { params: { text: 'refused' }, status: 'refused', attempts: 1, error: { status: 422 } },
  ]);
  expect(app.log.find(app.add.done.match).meta.from).toBe('form');
  app.logIn(7);
  await pass();
  expect(server.texts()).toEqual(['with meta', '<b>wrén</b> 🐦', undefined, 'of user 7']);
  expect(Object.keys(JSON.parse(fixture))).toEqual(
    expect.arrayContaining(server.received.map(({ key }) => PREFIX + key)),
  );
  expect([app.faults, disk.size]).toEqual([[], 1]);
});

test('a record of a later format that is no text is left alone, and not reported', async () => {
  const { open, disk, server } = createDevice();
  const record = { format: 3, id: 'a', type: 'notes/add', version: 1, owner: 'ann', tab: 'gone' };
  disk.set(`${PREFIX}a`, { ...record, params: { text: 'a' }, sequence: 1 });
  const app = open();
  await pass(1000);
  expect([server.requests, app.listed(), app.faults, disk.size]).toEqual([[], [], [], 1]);
});
