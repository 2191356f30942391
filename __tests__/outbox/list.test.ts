// What the list says of a write: its age, whether it is stored, and why it waits.
import { createDevice, httpError, PREFIX, pass } from '../support/outbox';
import { never, viaJson } from '../support/store';

const DAY = 86_400_000;

beforeEach(() => jest.useFakeTimers({ now: 100 * DAY }));
afterEach(() => jest.useRealTimers());

const fieldOf = (app, name) => app.getState().outbox.map((write) => write[name]);

describe('createdAt', () => {
  test('is the time of the dispatch, through a refusal, a reload and a retry', async () => {
    const { open, failWith, goOffline } = createDevice();
    failWith(() => httpError(422));
    const first = open();
    first.write('a');
    expect(fieldOf(first, 'createdAt')).toEqual([100 * DAY]);
    await pass(DAY);
    goOffline();
    const app = open();
    await pass();
    app.dispatch(app.outbox.retry());
    jest.setSystemTime(50 * DAY);
    app.write('b');
    await pass();
    expect(fieldOf(app, 'createdAt')).toEqual([100 * DAY, 50 * DAY]);
  });

  test('is also on a record that was stored without it', async () => {
    const { open, goOffline, disk, records } = createDevice();
    goOffline();
    open().write('a');
    await pass();
    const [record] = records();
    disk.set(PREFIX + record.id, JSON.stringify({ ...record, createdAt: undefined }));
    jest.setSystemTime(101 * DAY);
    const app = open();
    await pass();
    expect(fieldOf(app, 'createdAt')).toEqual([100 * DAY]);
  });

  test('lets an app discard what is older than a week, before it is sent', async () => {
    const { open, server, disk } = createDevice();
    const paused = open({ canSend: () => false });
    for (const text of ['old', 'new']) await (paused.write(text), pass(4 * DAY));
    const isOld = ({ createdAt }) => Date.now() - createdAt > 7 * DAY;
    const app = open({ canSend: (_, write) => !isOld(write) });
    await pass(1000);
    for (const { id } of app.getState().outbox.filter(isOld)) app.dispatch(app.outbox.discard(id));
    await pass();
    expect([server.requests.map(({ text }) => text), disk.size]).toEqual([['new'], 0]);
  });
});

describe('isStored', () => {
  test('is true only once the storage has answered, and after a reload', async () => {
    const { open, goOffline } = createDevice();
    goOffline();
    const first = open();
    first.write('a');
    expect(fieldOf(first, 'isStored')).toEqual([false]);
    await pass();
    expect(fieldOf(first, 'isStored')).toEqual([true]);
    const app = open({ storage: { setItem: never } });
    app.write('b');
    await pass(60_000);
    expect(fieldOf(app, 'isStored')).toEqual([true, false]);
  });

  test.each([
    ['waiting', 503],
    ['refused', 422],
  ])('of a %s write is false while the disk is full', async (status, code) => {
    const { open, failWith, disk } = createDevice();
    let isFull = true;
    const setItem = async (key, value) =>
      isFull ? Promise.reject(new Error('full')) : disk.set(key, value);
    failWith(() => httpError(code));
    const app = open({ storage: { setItem } });
    app.write('a');
    await pass(5000);
    expect(app.getState().outbox).toMatchObject([{ status, isStored: false }]);
    isFull = false;
    await pass(30_000);
    expect([app.getState().outbox, disk.size]).toMatchObject([[{ status, isStored: true }], 1]);
  });
});

describe('error', () => {
  test('says why the last attempt failed, and is plain data', async () => {
    const { open, failWith, goOffline, server } = createDevice();
    goOffline();
    const app = open();
    ['a', 'b'].forEach((text) => app.write(text));
    await pass();
    expect(fieldOf(app, 'error')).toEqual([
      { name: 'TypeError', message: 'Failed to fetch' },
      undefined,
    ]);
    failWith(() => httpError(503));
    await pass(250);
    expect(fieldOf(app, 'error')[0]).toMatchObject({ status: 503 });
    server.answer = never;
    await pass(70_000);
    expect(fieldOf(app, 'error')[0]).toMatchObject({ name: 'TimeoutError' });
    expect(app.getState().outbox).toEqual(viaJson(app.getState().outbox));
    expect(app.log.filter(app.add.failed.match)).toEqual([]);
  });

  test('is what mapError makes, for a retried write and a refused one', async () => {
    const { open, failWith } = createDevice();
    failWith(() => httpError(500));
    const action = { mapError: ({ status }) => `code ${status}` };
    const first = open({ action });
    first.write('a');
    await pass();
    expect(first.getState().outbox).toMatchObject([{ status: 'waiting', error: 'code 500' }]);
    await pass(60_000);
    const app = open({ action });
    await pass();
    expect(app.getState().outbox).toMatchObject([{ status: 'refused', error: 'code 500' }]);
  });

  test('is gone when a refused write is retried', async () => {
    const { open, failWith, server } = createDevice();
    failWith(() => httpError(422));
    const app = open();
    await app.write('a').settled();
    server.answer = never;
    app.dispatch(app.outbox.retry());
    await pass();
    expect(app.getState().outbox).toMatchObject([{ status: 'sending', attempts: 1 }]);
    expect(app.getState().outbox[0]).not.toHaveProperty('error');
  });
});
