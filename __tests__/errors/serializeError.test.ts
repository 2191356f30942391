import { runInNewContext } from 'node:vm';
import axios from 'axios';
import fc from 'fast-check';
import { createAsyncAction, serializeError } from 'redux-spud';
import { sendJson, serve } from '../support/server';
import { setUp, throwing, viaJson } from '../support/store';

const errorWith = (fields) => Object.assign(new Error('no'), fields);
const PLAIN = { name: 'Error', message: 'no' };

test("a real axios 422 keeps status and body, and not the request's secrets", async () => {
  const body = { errors: { name: ['taken'] }, options: ['wren2'] };
  const origin = await serve((_, response) => sendJson(response, body, 422));
  const config = { headers: { Authorization: 'Bearer secret-token' }, proxy: false };
  const save = createAsyncAction('save', () => axios.post(origin, { pin: 'secret-pin' }, config));
  const { dispatch, stateOf, log } = setUp();
  await expect(dispatch(save())).rejects.toMatchObject({ isAxiosError: true });
  expect(stateOf(save).error).toMatchObject({ name: 'AxiosError', status: 422, data: body });
  expect(JSON.stringify([log, stateOf(save)])).not.toMatch(/secret|authorization/i);
});

test.each([
  ['text', 'text'],
  [42, '42'],
  [10n, '10'],
  [Symbol('s'), 'Symbol(s)'],
  [null, 'null'],
])('the primitive %p becomes the message', (thrown, message) => {
  expect(serializeError(thrown)).toEqual({ name: 'Error', message });
});

test('own plain data is kept, and the stack and transport objects are not', () => {
  const kept = { code: 'E1', status: 409, issues: [{ path: ['a', 0], ok: false, at: null }] };
  const secret = { token: 'secret' };
  const transport = { config: secret, request: secret, options: secret, headers: secret };
  const error = errorWith({ ...kept, ...transport, response: secret, nested: transport });
  expect(serializeError(error)).toEqual({ ...PLAIN, ...kept, nested: {} });
});

test('what JSON cannot hold is converted or left out', () => {
  const fields = {
    big: 1n,
    when: new Date(0),
    list: [undefined, NaN, -0],
    run() {},
    map: new Map(),
  };
  expect(serializeError(errorWith(fields))).toEqual({
    ...PLAIN,
    big: '1',
    when: '1970-01-01T00:00:00.000Z',
    list: [null, null, 0],
  });
});

test('a response with statusCode and body is read too', () => {
  const error = errorWith({ response: { statusCode: 404, body: 'gone', headers: {} } });
  expect(serializeError(error)).toEqual({ ...PLAIN, status: 404, data: 'gone' });
});

test('cause and errors are serialized in turn', () => {
  const inner = new TypeError('inner', { cause: 'root' });
  expect(serializeError(new AggregateError([inner, 7], 'all'))).toEqual({
    name: 'AggregateError',
    message: 'all',
    errors: [
      { name: 'TypeError', message: 'inner', cause: { name: 'Error', message: 'root' } },
      { name: 'Error', message: '7' },
    ],
  });
});

test('a cycle is cut, and a value that is only repeated is not', () => {
  const shared = { a: 1 };
  const error = errorWith({ one: shared, two: shared, loop: {} });
  error.cause = error;
  error.loop.self = error.loop;
  expect(serializeError(error)).toEqual({ ...PLAIN, one: shared, two: shared, loop: {} });
});

test('throwing getters and revoked proxies cost only their own field', () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const error = errorWith({ proxy, list: [proxy, 1], code: 1 });
  Object.defineProperty(error, 'bad', { enumerable: true, get: throwing('no') });
  expect(serializeError(error)).toEqual({ ...PLAIN, list: [null, 1], code: 1 });
  expect(serializeError(proxy)).toEqual({ name: 'Error', message: '' });
});

test('an error from another realm keeps its fields', () => {
  const error = runInNewContext("Object.assign(new RangeError('far'), { at: { line: [1] } })");
  expect(serializeError(error)).toEqual({ name: 'RangeError', message: 'far', at: { line: [1] } });
});

test('depth and size are limited', () => {
  let deep = new Error('0');
  for (let level = 1; level < 5000; level++) deep = new Error(`${level}`, { cause: deep });
  expect(JSON.stringify(serializeError(deep)).match(/cause/g)).toHaveLength(10);
  expect(serializeError('a'.repeat(1e6)).message).toHaveLength(10_000);
  const huge = errorWith({ list: new Array(1e6).fill('text'), holes: new Array(2 ** 32 - 1) });
  expect(JSON.stringify(serializeError(huge)).length).toBeLessThan(60_000);
});

test('anything at all gives JSON with a name and a message', () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withBoxedValues: true,
    withNullPrototype: true,
    withSparseArray: true,
    withTypedArray: true,
  });
  const property = fc.property(anything, (value) => {
    for (const result of [value, errorWith({ cause: value, value })].map(serializeError)) {
      expect(viaJson(result)).toEqual(result);
      expect([typeof result.name, typeof result.message]).toEqual(['string', 'string']);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([
  ['a field', (list) => errorWith({ list })],
  ['the body', (data) => errorWith({ response: { status: 422, data } })],
  ['errors', (errors) => errorWith({ errors })],
  ['the cause', (cause) => errorWith({ cause })],
  ['the thrown value', (list) => list],
])('of a long list as %s, only the start is looked at', (_, errorFor) => {
  let furthest = 0;
  const list = new Proxy(new Array(100_000).fill(7), {
    ownKeys: throwing(new Error('every key was listed')),
    get(target, key) {
      if (typeof key === 'string' && Number(key) > furthest) furthest = Number(key);
      return target[key];
    },
  });
  expect(JSON.stringify(serializeError(errorFor(list)))).toMatch(/7.{1,40}7.{1,40}7/);
  expect(furthest).toBeLessThan(10_000);
});

test('data that only looks like a list is kept', () => {
  const data = { length: 1e6, slice: 'thin' };
  expect(serializeError(errorWith({ data })).data).toEqual(data);
});

test("an app's own context is no reply", () => {
  const context = { status: 2 };
  expect(serializeError(errorWith({ context }))).toEqual({ ...PLAIN, context });
});
