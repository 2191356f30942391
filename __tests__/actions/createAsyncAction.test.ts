import { isFSA } from 'flux-standard-action';
import { cancelAll, clearAll, createAsyncAction, createSpudMiddleware } from 'redux-spud';
import { never, setUp, viaJson } from '../support/store';

const x = createAsyncAction('T', (id) => id);

const CREATORS = [
  ['request', 'T', 7],
  ['started', 'T_STARTED', 7],
  ['done', 'T_DONE', { params: 7, result: 'wren' }],
  ['failed', 'T_FAILED', { params: 7, error: { name: 'Error', message: 'no' } }],
  ['cancelled', 'T_CANCELLED', { params: 7, reason: 'why' }],
  ['progress', 'T_PROGRESS', { params: 7, progress: 0.5 }],
  ['reset', 'T_RESET', { purge: true }],
  ['cancel', 'T_CANCEL', {}],
];

describe.each(CREATORS)('%s', (phase, type, payload) => {
  const creator = x[phase];

  test('makes a Flux Standard Action', () => {
    expect(isFSA(creator(payload))).toBe(true);
    expect(viaJson(creator(payload))).toEqual({
      type,
      payload,
      meta: { spud: { type: 'T', phase } },
      ...(phase === 'failed' && { error: true }),
    });
  });

  test('names its type, and matches only its own actions', () => {
    const { match } = creator;
    expect([creator.type, `${creator}`]).toEqual([type, type]);
    const matched = CREATORS.filter(([other, , given]) => match(x[other](given)));
    expect(matched).toEqual([[phase, type, payload]]);
  });

  test('matches nothing that is not an action, and does not throw', () => {
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const others = [null, undefined, 0, type, [], creator, proxy];
    expect(others.some(creator.match)).toBe(false);
  });
});

test('the action itself matches its five events', () => {
  const matched = CREATORS.filter(([phase, , payload]) => x.match(x[phase](payload)));
  expect(matched.map(([phase]) => phase).join()).toBe('started,done,failed,cancelled,progress');
  expect([x.type, `${x}`, x.match(null)]).toEqual(['T', 'T', false]);
});

test('every action that a store sees is a Flux Standard Action and plain JSON', async () => {
  const { dispatch, log } = setUp();
  const work = createAsyncAction('work', (mode, { progress }) => {
    progress(1);
    if (mode === 'fail') throw new Error('no');
    return mode === 'hang' ? never() : 1;
  });
  await dispatch(work.cycle());
  await dispatch(work('fail')).settled();
  for (const command of [work.cancel(), cancelAll(), clearAll()]) {
    dispatch(work('hang'));
    dispatch(command);
  }
  expect(new Set(log.map(({ type }) => type)).size).toBe(9);
  expect([...log, work(), work.cycle('a')].every(isFSA)).toBe(true);
  expect(viaJson(log)).toEqual(log);
});

test("meta is the option's, then the call's, then spud", async () => {
  const { dispatch, log } = setUp();
  const tagged = createAsyncAction('tagged', () => 1, { meta: { a: 1, b: 1, spud: 'mine' } });
  const task = dispatch(tagged(undefined, { meta: { b: 2, spud: 'theirs' } }));
  await task;
  const spud = { type: 'tagged', requestId: task.requestId };
  expect(log.map(({ meta }) => meta)).toEqual([
    { a: 1, b: 2, spud: { ...spud, phase: 'started' } },
    { a: 1, b: 2, spud: { ...spud, phase: 'done', pending: 0, pendingInType: 0 } },
  ]);
  expect(tagged.reset().meta).toEqual({ a: 1, b: 1, spud: { type: 'tagged', phase: 'reset' } });
});

test('a request survives a spread, with what a middleware changed in it', async () => {
  const stamp = () => (next) => (action) =>
    next(x.request.match(action) ? { ...action, meta: { ...action.meta, at: 1 } } : action);
  const { dispatch, log } = setUp({ before: [stamp] });
  expect(await dispatch({ ...x(1), payload: 2 })).toBe(2);
  expect(log.map(({ meta }) => meta.at)).toEqual([1, 1]);
});

describe('withDefaults', () => {
  test('nests prefixes, changes suffixes and chains with withTypes', async () => {
    const create = createAsyncAction
      .withDefaults({ prefix: 'app', suffixes: { done: '/ok' } })
      .withTypes()
      .withDefaults({ prefix: 'birds', suffixes: { started: '/go' } });
    const load = create('load', () => 1);
    const { dispatch, log, stateOf } = setUp();
    await dispatch(load());
    expect(log.map(({ type }) => type)).toEqual(['app/birds/load/go', 'app/birds/load/ok']);
    expect(load.failed.type).toBe('app/birds/load_FAILED');
    expect(stateOf(load)).toEqual({ status: 'success', data: 1 });
  });

  test("gives default options, which an action's own replace", async () => {
    const create = createAsyncAction.withDefaults({ keepData: false });
    const actions = [create('a', () => 1), create('b', () => 1, { keepData: true })];
    const { dispatch, stateOf } = setUp();
    await Promise.all(actions.map((action) => dispatch(action())));
    expect(actions.map((action) => stateOf(action).data)).toEqual([undefined, 1]);
  });
});

describe('mistakes', () => {
  test('say what was expected, what came and the fix', () => {
    expect(() => createAsyncAction('', never)).toThrow(
      'redux-spud: expected the action type to be a non-empty string, but got "". Use a name like "users/fetch".',
    );
    expect(() => createAsyncAction(7, never)).toThrow(/action type.*got 7/);
    expect(() => createAsyncAction('a', never())).toThrow(/side effect of a.*function.*Promise/);
    expect(() => createAsyncAction('a', never, null)).toThrow(/options of a.*got null/);
  });

  test.each([
    ['retries', 3],
    ['constructor', 1],
    ['key', 'id'],
    ['meta', []],
    ['keepData', 0],
    ['condition', true],
    ['mapError', {}],
    ['concurrency', 'lastest'],
    ['concurrency', ['latest']],
    ...[0, -1, 1.5, NaN, '3'].map((value) => ['limit', value]),
    ...[-1, NaN, 2 ** 31, Infinity, '5', null].flatMap((value) => [
      ['debounce', value],
      ['timeout', value],
    ]),
    ...[-1, 0.5, NaN, true, {}].map((value) => ['retry', value]),
  ])('the option %s: %p is refused by name', (name, value) => {
    expect(() => createAsyncAction('a', never, { [name]: value })).toThrow(`"${name}"`);
    expect(() => createAsyncAction.withDefaults({ [name]: value })).toThrow(`"${name}"`);
  });

  test.each([
    ['retries', -1],
    ['delay', -1],
    ['delay', 2 ** 31],
    ['when', true],
    ['wait', 1],
  ])('the retry option %s: %p is refused by name', (name, value) => {
    const retry = { retries: 1, [name]: value };
    expect(() => createAsyncAction('a', never, { retry })).toThrow(`"${name}"`);
  });

  test('the ends of each range are accepted, and undefined counts as left out', () => {
    const options = {
      limit: Infinity,
      debounce: 0,
      timeout: 2 ** 31 - 1,
      retry: 0,
      key: undefined,
    };
    expect(createAsyncAction('a', never, options).type).toBe('a');
  });

  test.each([
    [{ prefix: '' }, /"prefix"/],
    [{ suffixes: { finished: '_OK' } }, /"finished"/],
    [{ suffixes: { done: '' } }, /"done"/],
    [{ suffixes: { done: '_FAILED' } }, /unique.*"_FAILED"/],
  ])('withDefaults refuses %j', (defaults, message) => {
    expect(() => createAsyncAction.withDefaults(defaults)).toThrow(message);
  });

  test.each([undefined, null, NaN, Infinity, {}, true, 1n])('the key %p is refused', (key) => {
    const keyed = createAsyncAction('keyed', never, { key: (params) => params });
    expect(() => keyed(key)).toThrow(/key of keyed.*a string or a finite number/);
  });

  test("a call's options are checked", () => {
    expect(() => x(1, { signal: new AbortController() })).toThrow(/"signal".*AbortSignal/);
    expect(() => x(1, { timeout: 5 })).toThrow(/one of signal, meta.*"timeout"/);
  });

  test("the middleware's options are checked", () => {
    expect(() => createSpudMiddleware({ onerror() {} })).toThrow('"onerror"');
    expect(() => setUp({ before: [createSpudMiddleware] })).toThrow('createSpudMiddleware()');
  });
});

test('a suffix that is undefined is left out', () => {
  const create = createAsyncAction.withDefaults({ suffixes: { done: '/ok' } });
  const made = create.withDefaults({ suffixes: { done: undefined, failed: undefined } })(
    'a',
    never,
  );
  expect([made.done.type, made.failed.type]).toEqual(['a/ok', 'a_FAILED']);
});

test.each([{ retries: -1 }, { retries: 1, delay: -1 }, { retries: 1, wait: 1 }])(
  'the refusal of the retry %j names the action',
  (retry) => {
    expect(() => createAsyncAction('birds/save', never, { retry })).toThrow(
      '"retry" of birds/save',
    );
  },
);
