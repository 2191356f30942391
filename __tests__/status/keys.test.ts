import { createAsyncAction, createLifecycle, restoreAsyncStatus } from 'redux-spud';
import { flush, manual, never, setUp, viaJson } from '../support/store';

const key = ({ id }) => id;
const x = createAsyncAction('x', ({ id, work }) => (work ? work() : `data ${id}`), { key });
const fail = () => Promise.reject('no');
const ERROR = { name: 'Error', message: 'no' };

test('odd keys each have a state, before and after a JSON round trip', async () => {
  const ids = ['__proto__', 'constructor', '', 0, -1.5, 'Zaunkönig', '鷦鷯', '🐦', '\ud800'];
  const first = setUp();
  for (const id of ids) expect(first.stateOf(x, id)).toEqual({ status: 'idle' });
  await Promise.all(ids.map((id) => first.dispatch(x({ id }))));
  expect(viaJson(first.slice())).toEqual(first.slice());
  for (const { stateOf } of [first, setUp({ saved: viaJson(first.slice()) })]) {
    for (const id of ids) expect(stateOf(x, id)).toEqual({ status: 'success', data: `data ${id}` });
  }
});

test('keys that share a bucket keep their own states', async () => {
  const { dispatch, stateOf } = setUp();
  // Leading zero code units do not change the hash.
  const ids = ['a', '\0a', '\0\0a'];
  await Promise.all(ids.slice(0, 2).map((id) => dispatch(x({ id }))));
  expect(ids.map((id) => stateOf(x, id).data)).toEqual(['data a', 'data \0a', undefined]);
});

test("7 and '7' are one key", async () => {
  const { dispatch, stateOf, log } = setUp();
  await dispatch(x({ id: 7 }));
  expect(stateOf(x, '7')).toBe(stateOf(x, 7));
  expect(log.map(({ meta }) => meta.spud.key)).toEqual(['7', '7']);
});

test('the type waits while any key does, then shows the last outcome', async () => {
  const { dispatch, stateOf } = setUp();
  const { runs, sideEffect } = manual();
  const rows = createAsyncAction('rows', sideEffect, { key: (id) => id });
  const tasks = [1, 2, 3].map((id) => dispatch(rows(id)));
  runs[1].resolve('two');
  await flush();
  const second = stateOf(rows, 2);
  runs[0].reject('no');
  await flush();
  expect(stateOf(rows).status).toBe('waiting');
  tasks[2].cancel();
  expect(stateOf(rows)).toMatchObject({ status: 'error', error: ERROR, data: 'two' });
  expect(stateOf(rows, 2)).toBe(second);
});

test('events made by hand drive keys too', () => {
  const { dispatch, stateOf, slice } = setUp();
  [x.started({ id: 1 }), x.started({ id: 2 })].forEach(dispatch);
  expect(slice().x.waitingKeys).toBe(2);
  dispatch(x.progress({ params: { id: 2 }, progress: 5 }));
  dispatch(x.done({ params: { id: 1 }, result: 'one' }));
  expect([stateOf(x).status, stateOf(x, 2)]).toEqual([
    'waiting',
    { status: 'waiting', progress: 5 },
  ]);
  dispatch(x.done({ params: { id: 2 }, result: 'two' }));
  expect(stateOf(x)).toMatchObject({ status: 'success', data: 'two' });
});

describe('reset', () => {
  async function setUpTwo() {
    const bed = setUp();
    await bed.dispatch(x({ id: 1 }));
    await bed.dispatch(x({ id: 2, work: fail })).settled();
    const statuses = () => [undefined, 1, 2].map((id) => bed.stateOf(x, id).status);
    return { ...bed, statuses };
  }

  test('of one key also resets the type if the type shows that key', async () => {
    const { dispatch, statuses } = await setUpTwo();
    dispatch(x.reset({ key: 1 }));
    expect(statuses()).toEqual(['error', 'idle', 'error']);
    dispatch(x.reset({ key: 2 }));
    expect(statuses()).toEqual(['idle', 'idle', 'idle']);
  });

  test('without a key resets every key that is not waiting', async () => {
    const { dispatch, statuses, stateOf } = await setUpTwo();
    dispatch(x({ id: 2, work: never }));
    dispatch(x.reset());
    expect(statuses()).toEqual(['waiting', 'idle', 'waiting']);
    expect(stateOf(x, 1).data).toBe('data 1');
  });

  test('that changes nothing gives the same state', async () => {
    const { dispatch, slice } = await setUpTwo();
    const before = slice();
    dispatch(x.reset({ key: 'unknown' }));
    dispatch(x.reset({ key: 'unknown', purge: true }));
    expect(slice()).toBe(before);
  });

  test('with purge removes entries, and leaves no empty bucket', async () => {
    const { dispatch, slice, stateOf } = setUp();
    await Promise.all(Array.from({ length: 3000 }, (_, id) => dispatch(x({ id }))));
    dispatch(x.reset({ key: 5, purge: true }));
    expect(JSON.stringify(slice())).not.toContain('"5",');
    const kept = Array.from({ length: 3000 }, (_, id) => stateOf(x, id).data).filter(Boolean);
    expect(kept).toHaveLength(2999);
    dispatch(x.reset({ purge: true }));
    expect(slice().x.keys).toEqual([]);
    expect(JSON.stringify(slice())).not.toContain('data');
  });

  test("with purge leaves no trace of a key's name", async () => {
    const { dispatch, slice } = setUp();
    await dispatch(x({ id: 'secret' }));
    dispatch(x.reset({ key: 'secret', purge: true }));
    expect(JSON.stringify(slice())).not.toContain('secret');
  });

  test('with purge of another key leaves the type showing the key that ended last', async () => {
    const { dispatch, statuses } = await setUpTwo();
    dispatch(x.reset({ key: 1, purge: true }));
    expect(statuses()).toEqual(['error', 'idle', 'error']);
    dispatch(x.reset({ key: 2 }));
    expect(statuses()).toEqual(['idle', 'idle', 'idle']);
  });

  test("and then a purge of the last key drop the type's data", async () => {
    const { dispatch, stateOf } = setUp();
    await dispatch(x({ id: 1 }));
    dispatch(x.reset({ key: 1 }));
    dispatch(x.reset({ key: 1, purge: true }));
    expect(stateOf(x).data).toBeUndefined();
  });

  test('by cycle concerns its own key', async () => {
    const { dispatch, statuses, log } = await setUpTwo();
    await dispatch(x.cycle({ id: 1 }));
    expect(statuses()).toEqual(['idle', 'idle', 'error']);
    expect(log.at(-1).payload).toEqual({ key: '1' });
  });
});

describe('keys saved while waiting', () => {
  async function save() {
    const { dispatch, slice } = setUp();
    await Promise.all([1, 2].map((id) => dispatch(x({ id }))));
    dispatch(x({ id: 1, work: never }));
    return viaJson(slice());
  }

  test('are made idle by restoreAsyncStatus', async () => {
    const { stateOf } = setUp({ saved: restoreAsyncStatus(await save()) });
    expect(stateOf(x).status).toBe('idle');
    expect(stateOf(x, 1)).toEqual({ status: 'idle', data: 'data 1' });
    expect(stateOf(x, 2)).toEqual({ status: 'success', data: 'data 2' });
  });

  test('are put right when a call of another key ends', async () => {
    const { dispatch, stateOf } = setUp({ saved: await save() });
    await dispatch(x({ id: 3 }));
    expect([stateOf(x).status, stateOf(x, 1).status]).toEqual(['success', 'idle']);
  });

  test('are put right by a version of the action that has no keys', async () => {
    const { dispatch, stateOf } = setUp({ saved: await save() });
    await dispatch(createAsyncAction('x', () => 1)());
    expect([stateOf(x).status, stateOf(x, 1).status]).toEqual(['success', 'idle']);
  });
});

test('a version of the action that has no keys drives the type of a keyed state', async () => {
  const first = setUp();
  await first.dispatch(x({ id: 1 }));
  const { dispatch, stateOf } = setUp({ saved: first.slice() });
  dispatch(createAsyncAction('x', never)());
  expect([stateOf(x).status, stateOf(x, 1).status]).toEqual(['waiting', 'success']);
});

test('a key on an action that has none reads idle, with one warning that names the fix', async () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const { dispatch, stateOf } = setUp();
  const plain = createAsyncAction('plain', (id) => id);
  await dispatch(plain(1));
  for (const action of [plain, plain, x, createLifecycle('events')]) {
    expect(stateOf(action, 1)).toEqual({ status: 'idle' });
  }
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/plain .*the "key" option/)],
    [expect.stringMatching(/events .*the "key" option/)],
  ]);
});

test('up to 32 keys are one readable list, which splits at 33 and joins again', async () => {
  const { dispatch, slice, stateOf } = setUp();
  const ids = Array.from({ length: 32 }, (_, id) => id);
  const entryOf = (id) => ({ key: `${id}`, state: { status: 'success', data: `data ${id}` } });
  for (const id of [...ids, 0]) await dispatch(x({ id }));
  expect(slice().x.keys).toEqual(ids.map(entryOf));

  await dispatch(x({ id: 32 }));
  expect(slice().x.keys).toHaveLength(16);
  expect(slice().x.keys.flat()).toHaveLength(33);
  for (const id of [...ids, 32]) expect(stateOf(x, id)).toEqual(entryOf(id).state);

  dispatch(x.reset({ key: 32, purge: true }));
  expect(new Set(slice().x.keys)).toEqual(new Set(ids.map(entryOf)));
});

test('more than 32 keys with one hash all keep their states', async () => {
  const { dispatch, stateOf } = setUp();
  const ids = Array.from({ length: 40 }, (_, zeros) => `${'\0'.repeat(zeros)}a`);
  await Promise.all(ids.map((id) => dispatch(x({ id }))));
  expect(ids.map((id) => stateOf(x, id).data)).toEqual(ids.map((id) => `data ${id}`));
});
