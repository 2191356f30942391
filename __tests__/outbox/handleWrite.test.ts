import { randomUUID } from 'node:crypto';
import { handleWrite } from '../../examples/offline/handleWrite.js';
import { manual } from '../support/store';

let key;
beforeEach(() => void (key = randomUUID()));

const SAVED = { status: 201, body: { id: 1 } };

async function send(save, { user = 'ann', headers } = {}) {
  const request = new Request('http://127.0.0.1/notes', {
    method: 'POST',
    headers: headers ?? { 'Idempotency-Key': key, 'X-Owner': user },
  });
  const reply = await handleWrite(request, user, save);
  const pause = reply.headers.get('Retry-After') ?? undefined;
  return { status: reply.status, body: reply.body ? await reply.json() : undefined, pause };
}

test('a repeat gets the first reply, and changes nothing', async () => {
  const save = jest.fn(() => SAVED);
  expect([await send(save), await send(save)]).toEqual([SAVED, SAVED]);
  expect(save).toHaveBeenCalledTimes(1);
});

test('a reply may have no body', async () => {
  const save = jest.fn(() => ({ status: 204 }));
  expect([await send(save), await send(save)]).toEqual([{ status: 204 }, { status: 204 }]);
  expect(save).toHaveBeenCalledTimes(1);
});

test('a repeat gets 409 and a Retry-After while the first is running', async () => {
  const { runs, sideEffect: save } = manual();
  const first = send(save);
  expect(await send(save)).toMatchObject({ status: 409, pause: '2' });
  expect(await send(save)).toMatchObject({ status: 409, pause: '2' });
  runs[0].resolve(SAVED);
  expect([await first, await send(save), runs.length]).toEqual([SAVED, SAVED, 1]);
});

test('neither a refusal nor a crash is kept under the key', async () => {
  expect(await send(() => ({ status: 422, body: {} }))).toMatchObject({ status: 422 });
  await expect(send(() => Promise.reject(new Error('no disk')))).rejects.toThrow('no disk');
  expect(await send(() => SAVED)).toEqual(SAVED);
});

test("one user's key does not give another the reply", async () => {
  await send(() => SAVED);
  const other = { status: 201, body: { id: 2 } };
  expect(await send(() => other, { user: 'bob' })).toEqual(other);
});

test.each([
  ["another user's write", 'bob', { 'Idempotency-Key': 'a', 'X-Owner': 'ann' }, 401],
  ['a write that names no owner', 'bob', { 'Idempotency-Key': 'a' }, 401],
  ['a write with no session', null, { 'Idempotency-Key': 'a' }, 401],
  ['a write with no key', 'ann', { 'X-Owner': 'ann' }, 400],
])('%s is not saved', async (_, user, headers, status) => {
  const save = jest.fn();
  expect(await send(save, { user, headers })).toMatchObject({ status });
  expect(save).not.toHaveBeenCalled();
});
