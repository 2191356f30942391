// The fixtures are what a release stored. Never regenerate one: add another for a new format.
import { readFileSync } from 'node:fs';
import { asyncStatusReducer, selectConfirmed, withOptimisticUpdates } from 'redux-spud';
import { openApp } from './app';

const open = (name) => JSON.parse(readFileSync(`${__dirname}/../fixtures/${name}.json`, 'utf8'));

/** The reducer that the fixtures were saved with. A guess also gives it a root key. */
function root({ notes = [], asyncStatus, hasDrafts } = {}, action) {
  const isSending = !!action.meta?.optimistic;
  return {
    notes:
      action.type === 'notes/add_DONE'
        ? [...notes, { ...action.payload.result, isSending }]
        : notes,
    asyncStatus: asyncStatusReducer(asyncStatus, action),
    ...((hasDrafts || isSending) && { hasDrafts: true }),
  };
}

const reducer = withOptimisticUpdates(root);
const textsIn = ({ notes }) => notes.map(({ text, isSending }) => text + (isSending ? '…' : ''));
const CONFIRMED = {
  notes: [{ text: 'confirmed', isSending: false }],
  asyncStatus: expect.anything(),
};

describe.each([
  ['state', () => open('guesses-1.state')],
  ['log', () => open('guesses-1.log').reduce(reducer, undefined)],
])('a %s that was saved with guesses showing', (_, load) => {
  test('opens whole, and gives up its confirmed state', () => {
    expect(textsIn(load())).toEqual(['confirmed', 'first guess…', 'second guess…']);
    expect(selectConfirmed(load())).toStrictEqual(CONFIRMED);
  });

  test("goes on with a call's ending", () => {
    const { meta, payload: params } = open('guesses-1.log').at(-1);
    const spud = { ...meta.spud, phase: 'failed', guess: undefined };
    const failed = { type: 'notes/add_FAILED', payload: { params, error: {} }, meta: { spud } };
    expect(textsIn(reducer(load(), failed))).toEqual(['confirmed', 'first guess…']);
  });

  test('loses its guesses in a new store, where no call could end them', () => {
    expect(openApp(root, { saved: load() }).getState()).toStrictEqual(CONFIRMED);
  });
});
