// The fixtures are what a release stored. Never regenerate one: add another for a new format.
import { readFileSync } from 'node:fs';
import { asyncStatusReducer, createAsyncAction, restoreAsyncStatus } from 'redux-spud';
import { setUp } from '../support/store';

const open = (name) => JSON.parse(readFileSync(`${__dirname}/../fixtures/${name}.json`, 'utf8'));
const rows = createAsyncAction('rows', () => 'new', { key: (id) => id });
const typed = (type) => createAsyncAction(type, () => 'new');
const ERROR = { name: 'Error', message: 'no', code: 7 };
const DONE = [
  '__proto__',
  '',
  0,
  'Zaunkönig',
  '🐦',
  'a-long-key-0123456789-abcdefghijklmnopqrstuvwxyz',
];

describe.each([
  ['state', () => open('format-1.state')],
  ['log', () => open('format-1.log').reduce(asyncStatusReducer, {})],
])('a format 1 %s', (_, load) => {
  test('opens whole', () => {
    const { stateOf } = setUp({ saved: load() });
    for (const id of DONE)
      expect(stateOf(rows, id)).toEqual({ status: 'success', data: `data ${id}` });
    expect(stateOf(rows, 7)).toEqual({ status: 'waiting', data: 'data 7', progress: 0.5 });
    expect(stateOf(rows, 'bad')).toEqual({ status: 'error', error: ERROR });
    expect(stateOf(rows, 'cycled')).toEqual({ status: 'idle', data: 'data cycled' });
    expect(stateOf(rows, 'gone')).toEqual({ status: 'idle' });
    expect(stateOf(typed('one'))).toEqual({ status: 'error', data: 'data 1', error: ERROR });
    expect(stateOf(typed('__proto__'))).toEqual({ status: 'idle', data: 'data 3' });
    expect(stateOf(typed('busy'))).toMatchObject({ status: 'waiting', data: 'data 2' });
  });

  test('is restored, and takes new calls', async () => {
    const { stateOf, dispatch, slice } = setUp({ saved: restoreAsyncStatus(load()) });
    expect(JSON.stringify(slice())).not.toContain('"waiting"');
    expect(stateOf(typed('busy'))).toEqual({ status: 'idle', data: 'data 2' });
    await dispatch(rows('Zaunkönig'));
    expect(stateOf(rows, 'Zaunkönig').data).toBe('new');
    expect(stateOf(rows).status).toBe('success');
    expect(JSON.stringify(slice())).not.toContain('data Zaunkönig');
  });
});

test('a format 1 state takes 200 more keys, and loses none', async () => {
  const saved = restoreAsyncStatus(open('format-1.state'));
  const { stateOf, dispatch } = setUp({ saved });
  const added = Array.from({ length: 200 }, (_, id) => `new ${id}`);
  for (const id of added) await dispatch(rows(id));
  for (const id of DONE) expect(stateOf(rows, id).data).toBe(`data ${id}`);
  for (const id of added) expect(stateOf(rows, id).data).toBe('new');
});

describe.each([
  ['state', () => open('format-2.state')],
  ['log', () => open('format-2.log').reduce(asyncStatusReducer, {})],
])('a format 2 %s', (_, load) => {
  const [few, many] = ['few', 'many'].map((type) =>
    createAsyncAction(type, () => 'new', { key: String }),
  );
  const ids = Array.from({ length: 40 }, (_, id) => id);

  test('opens whole', () => {
    const { stateOf } = setUp({ saved: load() });
    for (const id of DONE)
      expect(stateOf(few, id)).toEqual({ status: 'success', data: `data ${id}` });
    for (const id of ids)
      expect(stateOf(many, id)).toEqual({ status: 'success', data: `data ${id}` });
    expect(stateOf(few, 'bad')).toEqual({ status: 'error', error: ERROR });
    expect(stateOf(few, 'slow')).toEqual({ status: 'waiting', progress: 0.5 });
  });

  test('is restored, and takes new calls', async () => {
    const { stateOf, dispatch } = setUp({ saved: restoreAsyncStatus(load()) });
    await Promise.all([few('🐦'), many(7)].map(dispatch));
    const states = [stateOf(few, '🐦'), stateOf(many, 7), stateOf(many, 8), stateOf(few, 'slow')];
    expect(states.map(({ data }) => data)).toEqual(['new', 'new', 'data 8', undefined]);
  });
});
