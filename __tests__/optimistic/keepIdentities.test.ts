import { createNextState } from '@reduxjs/toolkit';
import fc from 'fast-check';
import { createAsyncAction } from 'redux-spud';
import { keepIdentities } from '../../src/optimistic/keepIdentities';
import { flush, manual, viaJson } from '../support/store';
import { onDone, openApp, TICK, ticks } from './app';

/** A store whose `edit(change)` is guessed, and later confirmed, as `change(state.app)`. */
function openEditor(initial) {
  const { runs, sideEffect } = manual();
  const edit = createAsyncAction('edit', sideEffect, { optimistic: true });
  const app = onDone(edit, initial, (state, { params: change }) => change(state));
  const store = openApp({ app, ticks });
  return {
    ...store,
    runs,
    edit: (change) => store.dispatch(edit(change)),
    app: () => store.getState().app,
  };
}

const row = (name) => ({ name, tags: [], author: { name: 'me' } });
const star = (name) => (rows) =>
  rows.map((each) => (each.name === name ? { ...each, starred: true } : each));

/** For each row, where that very object stood before, or -1. */
const origins = (after, before) => after.map((each) => before.indexOf(each));

test('another guess, and its failure, leave the other rows as they were', () => {
  const { edit, app, dispatch } = openEditor(['a', 'b', 'c'].map(row));
  const first = edit(star('a'));
  const before = app();
  dispatch(TICK);
  expect(app()).toBe(before);
  edit(star('b'));
  const both = app();
  expect(origins(both, before)).toEqual([0, -1, 2]);
  first.cancel();
  expect(origins(app(), both)).toEqual([-1, 1, 2]);
});

test('rows keep their identity when they move', () => {
  const { edit, app, dispatch, confirmed } = openEditor(['a', 'b', 'c'].map(row));
  const adding = edit((rows) => [row('new'), ...rows]);
  edit(star('b'));
  edit((rows) => [...rows, row('last')]);
  let before = app();
  adding.cancel();
  expect(origins(app(), before)).toEqual([1, 2, 3, 4]);

  before = app();
  const top = row('top');
  dispatch({ type: 'set', payload: [top, ...[...confirmed().app].reverse()] });
  expect(origins(app(), before)).toEqual([-1, 2, 1, 0, 3]);
  expect(app()[0]).toBe(top);
});

test('a row that the server confirms as guessed stays, until no guess is left', async () => {
  const { edit, app, runs, confirmed, dispatch } = openEditor(['a', 'b', 'c'].map(row));
  [star('a'), star('b')].forEach(edit);
  const before = app();
  runs[0].resolve();
  await flush();
  dispatch(TICK);
  expect(app()).toBe(before);
  const ownRow = confirmed().app[0];
  runs[1].resolve();
  await flush();
  expect(app()).toEqual(before);
  expect(app()[0]).toBe(ownRow);
  expect(app()[2]).toBe(before[2]);
});

test("a slice that no guess touches is the reducer's own, though it is replaced by its equal", () => {
  const add = createAsyncAction('add', manual().sideEffect, { optimistic: true });
  const toast = (state = {}, { type }) => (type === 'toast' ? {} : state);
  const { dispatch, getState, confirmed } = openApp({ toast, count: onDone(add, 0, (n) => n + 1) });
  [add(), { type: 'toast' }].forEach(dispatch);
  expect(getState().toast).toBe(confirmed().toast);
});

test('rows that no guess has changed are not read, whether or not they move', () => {
  const readName = jest.fn(() => 'a');
  const watched = () => Object.defineProperty({}, 'name', { get: readName, enumerable: true });
  const { edit, app, dispatch } = openEditor([watched(), watched()]);
  const adding = edit((rows) => [row('first'), ...rows]);
  edit((rows) => [...rows, row('last')]);
  dispatch(TICK);
  adding.cancel();
  expect(app()).toHaveLength(3);
  expect(readName).not.toHaveBeenCalled();
});

test('a refetch that changes nothing leaves the guessed slice as it was', () => {
  const fetched = () => ({ user: { name: 'a' }, likes: 0 });
  const { edit, app, dispatch } = openEditor(fetched());
  edit((state) => ({ ...state, likes: 1 }));
  const before = app();
  dispatch({ type: 'set', payload: fetched() });
  expect(app()).toBe(before);
});

test('what Immer froze stays frozen', () => {
  const { edit, app } = openEditor({ rows: ['a', 'b'].map(row) });
  const starAt = (at) => createNextState(({ rows }) => void (rows[at].starred = true));
  const first = edit(starAt(0));
  [starAt(1), starAt(0)].forEach(edit);
  edit(createNextState(({ rows }) => void rows.push(row('c')))).cancel();
  first.cancel();
  expect([app(), app().rows, ...app().rows].every(Object.isFrozen)).toBe(true);
});

test.each([
  ['Date', (n) => new Date(n)],
  ['Map', (n) => new Map([['a', { n }]])],
  ['Set', (n) => new Set([n])],
  ['NaN', (n) => [n === 1 ? NaN : n]],
  ['BigInt', (n) => [{ n: BigInt(n) }]],
  ['symbol key', (n) => ({ [Symbol.for('n')]: n })],
  ['sparse array', (n) => Object.assign(Array(3), { [n]: 'x' })],
  ['order of keys', (n) => (n === 1 ? { a: 0, b: 0 } : { b: 0, a: 0 })],
  ['__proto__ key', (n) => JSON.parse(n === 1 ? '{"a":1}' : '{"__proto__":{}}')],
])('a %s is kept while it is equal, and no longer', (_, make) => {
  const { edit, app, dispatch } = openEditor({ n: 1 });
  edit(({ n }) => ({ n, value: make(n) }));
  const before = app();
  dispatch(TICK);
  expect(app()).toBe(before);
  dispatch({ type: 'set', payload: { n: 2 } });
  expect(app().value).not.toBe(before.value);
  expect(app().value).toStrictEqual(make(2));
});

test('an instance of a class is never taken for another', () => {
  class Money {
    #cents;
    constructor(cents) {
      this.#cents = cents;
    }
    get cents() {
      return this.#cents;
    }
  }
  const { edit, app, dispatch } = openEditor({ cents: 1 });
  edit(({ cents }) => ({ cents, rows: [new Money(cents)] }));
  dispatch({ type: 'set', payload: { cents: 2 } });
  expect(app().rows[0].cents).toBe(2);
});

test('a cycle stays a cycle', () => {
  const { edit, app, dispatch } = openEditor({ name: 'a' });
  edit(({ name }) => {
    const parent = { name, tags: [], children: [] };
    parent.children.push({ parent }, { parent });
    return parent;
  });
  [TICK, { type: 'set', payload: { name: 'b' } }].forEach(dispatch);
  expect(app().name).toBe('b');
  expect(app().children[1].parent).toBe(app());
});

test('an id that a reducer makes up changes with each rerun, and is confirmed once', async () => {
  let nextId = 0;
  const { edit, app, dispatch, runs } = openEditor([]);
  edit((rows) => [...rows, { id: nextId++ }]);
  dispatch(TICK);
  expect(app()).toEqual([{ id: 1 }]);
  runs[0].resolve();
  await flush();
  dispatch(TICK);
  expect(app()).toEqual([{ id: 2 }]);
});

test('any JSON comes out equal to the new value, and is the old one if that is equal', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(0, 1, null, ''),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom('a', 'b', '__proto__'), tie('value'), { maxKeys: 3 }),
    ),
  }));
  const property = fc.property(value.map(viaJson), value.map(viaJson), (previous, next) => {
    const [oldText, text] = [previous, next].map((each) => JSON.stringify(each));
    expect(JSON.stringify(keepIdentities(previous, next))).toBe(text);
    expect(keepIdentities(previous, viaJson(previous))).toBe(previous);
    expect([previous, next].map((each) => JSON.stringify(each))).toEqual([oldText, text]);
  });
  fc.assert(property, { seed: 18, numRuns: 1000 });
});
