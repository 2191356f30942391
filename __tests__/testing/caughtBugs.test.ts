// A bug in a function of the test fails the schedule, though the app catches every rejection.
import assert from 'node:assert';
import { createAsyncThunk } from '@reduxjs/toolkit';
import { applyMiddleware, legacy_createStore } from 'redux';
import { createAsyncAction, HttpError } from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { createTestMiddleware, exploreRaces } from 'redux-spud/testing';
import { thunk as thunkMiddleware } from 'redux-thunk';
import { runScript } from '../support/node';
import { COMPLETE, failureOf, storeFor } from '../support/races';
import { flush, never, throwing } from '../support/store';

const ignore = () => {};
const wrong = () => assert.equal('sent', 'expected');
const BUN_STACK = 'Error: even\n    at toBeOdd (unknown)\n    at <anonymous> (/a.test.js:3:205)';
const overflow = () => overflow() + 1;
const ownCause = new Error('its own cause');
ownCause.cause = ownCause;

const wrappedIn500 = async (handler) => {
  try {
    await handler();
  } catch (cause) {
    throw new Error('500', { cause });
  }
};

const inLater = (fake, options) => (tools) => ({
  steps: [() => tools.later('PUT', fake, options).catch(ignore)],
});

const inStub = (fake, options, actionOptions) => (tools) => {
  const x = createAsyncAction('x', never, actionOptions);
  const { stub, dispatch } = storeFor(tools);
  stub(x, fake, options);
  return { steps: [() => void dispatch(x())] };
};

/** Breaks in one attempt only. */
const atFirst = (fake) => (_, context) => context.attempt === 1 && fake();

test.each([
  ['node:assert', wrong],
  ['an async assertion', async () => (await null, wrong())],
  ['expect', () => expect('sent').toBe('expected')],
  ['expect.rejects', () => expect(Promise.resolve()).rejects.toThrow()],
  ['a misused matcher', () => expect(undefined).toHaveLength(1)],
  ['an assertion about a network failure', () => assert.fail('TypeError: Failed to fetch')],
  ['an assertion that is the cause of an error', () => wrappedIn500(wrong)],
  ['an assertion in an AggregateError', () => Promise.any([Promise.resolve().then(wrong)])],
  ['a TypeError', () => undefined.id],
  ['a ReferenceError', () => globalThis.eval('missing')],
  ['JSON.parse', () => JSON.parse('{')],
  ['decodeURIComponent', () => decodeURIComponent('%')],
  ['a bad date', () => new Date(NaN).toISOString()],
  ['endless recursion', overflow],
  ['a misuse of the library', () => createAsyncAction()],
])('%s in a fake fails the schedule', async (_, fake) => {
  const { name, message } = await (async () => fake())().catch((error) => error);
  for (const [setUp, summary] of [
    [inLater(fake), 'the function of "PUT" threw'],
    [inStub(atFirst(fake), {}, { retry: 1 }), 'the stub of x threw'],
  ]) {
    expect(await failureOf(setUp)).toMatchObject({
      replay: 's 1',
      cause: { name, message },
      message: expect.stringContaining(`${summary} when things happened in this order`),
    });
  }
});

test.each([
  new Error('refused'),
  new RangeError('too many birds'),
  new SyntaxError('Unexpected token < in JSON'),
  new TypeError('Failed to fetch'),
  new HttpError('Conflict', 409),
  new DOMException('The operation was aborted', 'AbortError'),
  { status: 409, expected: 1, actual: 2 },
  new Error('500', { cause: new TypeError('no such bird') }),
  ownCause,
  'no',
  undefined,
])('a fake may fail on purpose with %p', async (error) => {
  for (const fake of [throwing(error), () => Promise.reject(error)]) {
    for (const setUpFor of [inLater, inStub]) {
      const setUp = setUpFor(fake, { mayFail: true, roundTrip: true });
      expect(await exploreRaces(setUp)).toEqual({ schedules: 3, isComplete: true });
    }
  }
});

test("in Bun, a matcher's plain Error is known by its stack", async () => {
  const error = Object.assign(new Error('even'), { stack: BUN_STACK });
  globalThis.Bun = {};
  const failure = await failureOf(inLater(throwing(error))).finally(() => delete globalThis.Bun);
  expect(failure.cause).toBe(error);
});

test("a fake's assertion fails the schedule at once, before the reply travels", async () => {
  expect(await failureOf(inLater(wrong, { roundTrip: true }), { replay: 's 1' })).toMatchObject({
    replay: 's 1',
  });
});

test("a stub's assertion fails the schedule after the app has given up on the call", async () => {
  const setUp = inStub((_, { signal }) => assert(!signal.aborted), {}, { timeout: 10 });
  expect(await failureOf(setUp)).toMatchObject({ replay: 's t 1' });
});

describe('a side effect that is not stubbed', () => {
  const running = (afterReply, options) => (tools) => {
    const sideEffect = (_, context) =>
      tools.later('GET', String).then(() => afterReply(_, context));
    const { dispatch } = storeFor(tools);
    return { steps: [() => void dispatch(createAsyncAction('x', sideEffect, options)())] };
  };
  const onceGivenUp = (fake) => (_, context) => context.signal.aborted && fake();
  const breaks = () => undefined.id;

  test.each([
    ['a bug that a retry gets past', running(atFirst(breaks), { retry: 1 }), 's 1'],
    ['an assertion after its timeout', running(onceGivenUp(wrong), { timeout: 9 }), 's t 1'],
  ])('fails the schedule with %s', async (_, setUp, replay) => {
    const message = expect.stringContaining('the side effect of x threw');
    expect(await failureOf(setUp)).toMatchObject({ replay, message });
  });

  test('may throw a TypeError once the app has given up on it', async () => {
    expect(await exploreRaces(running(onceGivenUp(breaks), { timeout: 9 }))).toEqual(COMPLETE);
  });
});

test.each([wrong, async () => wrong(), throwing(new Error('unexpected'))])(
  'an onError that throws fails the schedule (%#)',
  async (onError) => {
    const withOnError = (tools) => ({
      createTestMiddleware: () => tools.createTestMiddleware({ onError }),
    });
    const setUp = (tools) => inStub(String, { mayFail: true })(withOnError(tools));
    const message = expect.stringContaining('onError threw');
    expect(await failureOf(setUp)).toMatchObject({ replay: 's 1!', message });
  },
);

test.each([
  ['a dispatch threw', (store) => (store.subscribe(wrong), store.dispatch({ type: 'loaded' }))],
  [
    'a dispatch threw',
    (store) => store.dispatch(createAsyncAction('x', never, { optimistic: wrong })()),
  ],
  ['later was misused', (_, later) => later('PUT', 'saved')],
])('it fails though the app catches the error, when %s (%#)', async (summary, afterReply) => {
  function setUp(tools) {
    const store = storeFor(tools);
    const load = () => tools.later('GET', String).then(() => afterReply(store, tools.later));
    return { steps: [() => load().catch(ignore)] };
  }
  expect((await failureOf(setUp)).message).toContain(summary);
});

describe("the outbox's storage and callbacks", () => {
  const setUpOf = (storageChanges, options) => (tools) => {
    const items = new Map();
    const storage = {
      getAllKeys: () => [...items.keys()],
      getItem: (key) => items.get(key),
      setItem: (key, value) => void items.set(key, value),
      removeItem: (key) => void items.delete(key),
      ...storageChanges,
    };
    const save = createAsyncAction('save', () => tools.later('PUT', String));
    const outbox = createOutbox({ actions: [save], storage, onError: ignore, ...options });
    const middleware = applyMiddleware(outbox.middleware, tools.createTestMiddleware());
    const store = legacy_createStore(() => null, middleware);
    return { steps: [() => store.dispatch(save())] };
  };
  const FULL = { setItem: throwing(new Error('full')) };

  test.each([
    ['setItem', setUpOf({ setItem: wrong })],
    ['getAllKeys', setUpOf({ getAllKeys: async () => wrong() })],
    ['removeItem', setUpOf({ removeItem: wrong })],
    ['canSend', setUpOf({}, { canSend: wrong })],
    ['onError', setUpOf(FULL, { onError: wrong })],
  ])('an assertion in %s fails the schedule', async (_, setUp) => {
    expect(await failureOf(setUp)).toMatchObject({ cause: { name: 'AssertionError' } });
  });

  test('a storage may fail on purpose', async () => {
    expect(await exploreRaces(setUpOf(FULL))).toEqual(COMPLETE);
  });
});

describe('an assertion in the mock around later', () => {
  const thunk = (toAction) => (mock) => (dispatch) =>
    mock().catch((error) => dispatch({ type: 'failed', ...toAction(error) }));
  const APPS = [
    ['createAsyncThunk', (mock) => createAsyncThunk('load', mock)()],
    ['the error as the payload', thunk((error) => ({ payload: error, error: true }))],
    ['its text, as in RTK Query', thunk((error) => ({ payload: { error: String(error) } }))],
  ];

  const setUpOf = (load, beforeRequest) => (tools) => {
    const middleware = applyMiddleware(thunkMiddleware, tools.createTestMiddleware());
    const store = legacy_createStore(() => null, middleware);
    const mock = async () => (beforeRequest(), tools.later('GET', String, { mayFail: true }));
    return { steps: [() => store.dispatch(load(mock))] };
  };

  test.each(APPS)('fails the schedule once the app dispatches it: %s', async (_, load) => {
    for (const assertion of [wrong, () => expect('sent').toBe('expected')]) {
      const { message } = await failureOf(setUpOf(load, assertion));
      expect(message).toMatch(/^redux-spud: the app caught a failed assertion/);
    }
  });

  test.each(APPS)('is not confused with a failed request: %s', async (_, load) => {
    expect(await exploreRaces(setUpOf(load, ignore))).toEqual({ schedules: 2, isComplete: true });
  });
});

test.each([
  ['goes on', () => ({ steps: [] })],
  ['then breaks', throwing(new Error('not loaded'))],
  ['then waits for ever', never],
])('an assertion is reported when setUp catches it, and %s', async (_, then) => {
  const setUp = ({ later }) => later('GET', wrong).catch(ignore).then(then);
  expect(await failureOf(setUp)).toMatchObject({ replay: '', cause: { name: 'AssertionError' } });
});

test('an assertion is reported when a check catches it, and then waits for ever', async () => {
  const setUp = ({ later }) => ({ steps: [], atEnd: () => later('GET', wrong).catch(never) });
  expect((await failureOf(setUp)).message).toContain('the function of "GET" threw');
});

test('a fake that breaks after the exploration has ended fails the process', () => {
  const script = `
    const { exploreRaces } = await import('redux-spud/testing');
    let goOn;
    const fake = () => new Promise((resolve) => (goOn = resolve)).then((body) => body.lateField);
    await exploreRaces(({ later }) => ({ steps: [() => void later('PUT', fake).catch(() => {})] }));
    goOn();`;
  expect(runScript(script)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("reading 'lateField'"),
  });
});

describe('the createTestMiddleware that is imported', () => {
  test('fails a schedule too', async () => {
    jest.spyOn(console, 'warn').mockImplementation(ignore);
    const setUp = () => inStub(wrong)({ createTestMiddleware });
    expect((await failureOf(setUp)).message).toContain('the stub of x threw');
  });

  test('logs a failed assertion in an ordinary test, and no other failure', async () => {
    const log = jest.spyOn(console, 'error').mockImplementation(ignore);
    const tools = { createTestMiddleware: () => createTestMiddleware({ onError: wrong }) };
    inStub(throwing(new TypeError('on purpose')))({ createTestMiddleware }).steps[0]();
    inStub(wrong)(tools).steps[0]();
    await flush();
    expect(log.mock.calls.map(([text]) => text)).toEqual([
      'redux-spud: the stub of x threw:',
      'redux-spud: onError threw:',
    ]);
  });
});
