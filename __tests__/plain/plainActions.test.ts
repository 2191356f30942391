import { runInNewContext } from 'node:vm';
import { isFSA } from 'flux-standard-action';
import { createAction, createActions, createLifecycle, isAnyOf, isType } from 'redux-spud';
import { setUp } from '../support/store';

describe('createAction', () => {
  const select = createAction('select');

  test('makes Flux Standard Actions, without empty fields', () => {
    const actions = [select(), select(0), select(null, { at: 1 })];
    expect(actions).toStrictEqual([
      { type: 'select' },
      { type: 'select', payload: 0 },
      { type: 'select', payload: null, meta: { at: 1 } },
    ]);
    expect(actions.every(isFSA)).toBe(true);
    expect([select.type, `${select}`]).toEqual(['select', 'select']);
    expect([select(), { type: 'other' }, null].map(select.match)).toEqual([true, false, false]);
  });

  test('can be given to map', () => {
    expect([7].map(select)).toStrictEqual([{ type: 'select', payload: 7 }]);
  });

  test('marks an Error of any realm', () => {
    for (const error of [new Error('no'), runInNewContext('new Error()')]) {
      expect(select(error).error).toBe(true);
    }
  });

  test('computes payload, meta and error', () => {
    const reply = createAction('reply', {
      payload: (text) => Number(text),
      meta: (text) => ({ text, by: 'rule' }),
      isError: (status) => status >= 400,
    });
    expect(reply('404', { by: 'caller' })).toEqual({
      type: 'reply',
      payload: 404,
      meta: { text: '404', by: 'caller' },
      error: true,
    });
    expect(reply('200').error).toBeUndefined();
    const sometimes = createAction('sometimes', { meta: (n) => n > 1 && { isMany: true } });
    expect(sometimes(1, { by: 'caller' }).meta).toEqual({ by: 'caller' });
    const quiet = createAction('quiet', { meta: { a: 1 }, isError: false });
    expect(quiet(new Error('no'))).toEqual({
      type: 'quiet',
      payload: new Error('no'),
      meta: { a: 1 },
    });
  });

  test('nests prefixes', () => {
    const create = createAction.withDefaults({ prefix: 'a' }).withDefaults({ prefix: 'b' });
    expect(create('c')().type).toBe('a/b/c');
  });

  test('names a mistake', () => {
    expect(() => createAction('')).toThrow(/action type/);
    expect(() => createAction('a', { payload: 1 })).toThrow(/"payload"/);
    expect(() => createAction('a', { meta: 1 })).toThrow(/"meta"/);
    expect(() => createAction('a', { isError: 1 })).toThrow(/"isError"/);
    expect(() => createAction.withDefaults({ prefx: 'a' })).toThrow(/"prefx"/);
  });
});

describe('createActions', () => {
  test('names nested, reused groups by their path', () => {
    const timer = { start: (minutes) => minutes * 60, stop: null };
    const { training } = createActions({ training: { soccer: timer, tennis: timer } });
    expect(training.soccer.start(2)).toEqual({ type: 'training.soccer.start', payload: 120 });
    expect(training.tennis.stop()).toEqual({ type: 'training.tennis.stop' });
    expect(training.tennis.stop.match(training.soccer.stop())).toBe(false);
  });

  test('names a bad leaf, and a name that could collide', () => {
    expect(() => createActions({ a: { b: 1 } })).toThrow(/"a.b".*got 1/);
    expect(() => createActions({ 'a.b': null })).toThrow(/dots/);
  });
});

test('isType and isAnyOf take creators and predicates', () => {
  const { a, b, c } = createActions({ a: null, b: null, c: null });
  expect([isType(a(), a), isType(b(), a), isType(null, a)]).toEqual([true, false, false]);
  expect([a(), b(), c()].map(isAnyOf(a, b.match))).toEqual([true, true, false]);
  expect(isAnyOf()(a())).toBe(false);
  expect(() => isAnyOf('a')).toThrow(/matcher.*"a"/);
});

test('createLifecycle drives the status, and runs nothing', () => {
  const login = createLifecycle('login', { key: (name) => name });
  const { dispatch, stateOf } = setUp();
  dispatch(login.started('ann'));
  expect(stateOf(login, 'ann').status).toBe('waiting');
  dispatch(login.done({ params: 'ann', result: 1 }));
  expect(stateOf(login, 'ann')).toEqual({ status: 'success', data: 1 });
  dispatch(login.reset());
  expect(stateOf(login).status).toBe('idle');
  expect([login.request, login.cancel]).toEqual([undefined, undefined]);
  expect(() => createLifecycle('a', { retry: 1 })).toThrow(/"retry"/);
});
