import {
  asyncStatusReducer,
  clearAll,
  createAsyncAction,
  listen,
  selectAsyncState,
  selectConfirmed,
  withOptimisticUpdates,
} from 'redux-spud';
import { flush, manual, never, viaJson } from '../support/store';
import { onDone, openApp, TICK, ticks } from './app';

const KEY = '@@redux-spud/guesses';
const append = (list, { result }) => [...list, result];

function openNotes(options, storeOptions) {
  const { runs, sideEffect } = manual();
  const add = createAsyncAction('add', sideEffect, { optimistic: (text) => text, ...options });
  const app = openApp({ notes: onDone(add, [], append), ticks }, storeOptions);
  const history = () => app.seen.map(({ notes }) => notes.join(''));
  return { ...app, add, runs, history, notes: () => app.getState().notes };
}

describe('a guess', () => {
  test('shows at once, and a failure removes that one change', async () => {
    const { dispatch, add, runs, history, confirmed } = openNotes();
    ['a', 'b'].forEach((text) => dispatch(add(text)));
    expect(confirmed().notes).toEqual([]);
    runs[0].reject(new Error('no'));
    runs[1].resolve('B');
    await flush();
    expect(history()).toEqual(['a', 'ab', 'b', 'B']);
  });

  test('stays on top of a refetch', () => {
    const { dispatch, add, notes } = openNotes();
    dispatch(add('a'));
    dispatch({ type: 'set', payload: ['x', 'y'] });
    expect(notes()).toEqual(['x', 'y', 'a']);
  });

  test.each([{ concurrency: 'latest' }, { debounce: 50 }])(
    'gives way to the next with nothing between, under %p',
    (options) => {
      const { dispatch, add, history } = openNotes(options);
      [add('a'), add('b'), add.cancel()].forEach(dispatch);
      expect(history()).toEqual(['a', 'b', 'b', '', '']);
    },
  );

  test('is not added by a caller that joins', () => {
    const { dispatch, add, notes } = openNotes({ concurrency: 'join' });
    [add('a'), add('b')].forEach(dispatch);
    expect(notes()).toEqual(['a']);
  });

  test('reaches only the reducers, marked, and the status waits', async () => {
    const add = createAsyncAction('add', async () => 'real', { optimistic: () => 'guess' });
    const heard = [];
    const spy = () => (next) => (action) => (heard.push(action.type), next(action));
    const mark = onDone(add, null, (_, { result }, { meta }) => [result, meta.optimistic, meta.by]);
    const app = openApp({ mark }, { before: [spy] });
    const listener = jest.fn();
    listen(app, add.done, listener);

    const task = app.dispatch(add(1, { meta: { by: 'me' } }));
    expect(app.getState().mark).toEqual(['guess', true, 'me']);
    expect(selectAsyncState(app.getState(), add)).toEqual({ status: 'waiting' });
    expect(heard).not.toContain('add_DONE');
    await task;
    expect(app.getState().mark).toEqual(['real', undefined, 'me']);
    expect(listener).toHaveBeenCalledTimes(1);
  });

  test("is told from a real done that has an app's own meta.optimistic", async () => {
    const load = createAsyncAction('load', () => 1, { meta: { optimistic: true } });
    const app = openApp({});
    await app.dispatch(load());
    expect(selectAsyncState(app.getState(), load)).toEqual({ status: 'success', data: 1 });
  });

  test('is neither added nor dropped by an action that only copies a meta', async () => {
    const { dispatch, add, notes, log } = openNotes();
    const task = dispatch(add('a'));
    const [{ meta }] = log;
    dispatch({ type: 'audit', meta: meta.spud.guess.done.meta });
    expect(notes()).toEqual(['a']);
    task.cancel();
    dispatch({ type: 'audit', meta });
    expect(notes()).toEqual([]);
  });

  test('that the reducer throws on is left out, and tried again', () => {
    jest.spyOn(console, 'warn').mockImplementation(() => {});
    const star = createAsyncAction('star', never, { optimistic: true });
    const rows = onDone(star, { b: 0 }, (all, { params: id }) => ({
      ...all,
      [id]: all[id].valueOf() + 1,
    }));
    const { dispatch, getState, errors } = openApp({ rows });
    [star('a'), star('b')].forEach(dispatch);
    expect(getState().rows).toEqual({ b: 1 });
    dispatch({ type: 'set', payload: { a: 5 } });
    expect(getState().rows).toEqual({ a: 6 });
    expect(errors).toEqual([]);
  });

  test('that throws at first warns once for each action, and one that throws later does not', () => {
    const warn = jest
      .spyOn(console, 'warn')
      .mockImplementation(() => {})
      .mockClear();
    const [add, edit, star] = ['add', 'edit', 'star'].map((type) =>
      createAsyncAction(type, never, { optimistic: true }),
    );
    const { dispatch } = openApp({
      added: onDone(add, null, (_, { result }) => result.id),
      edited: onDone(edit, null, (_, { result }) => result.id),
      starred: onDone(star, { row: {} }, ({ row }) => ({ row, id: row.id })),
    });
    [star(), add(), add(), { type: 'set', payload: {} }, edit()].forEach(dispatch);
    expect(warn.mock.calls).toEqual(
      ['add', 'edit'].map((type) => [
        expect.stringMatching(`guess of ${type}_DONE.*make "optimistic" a function`),
        expect.objectContaining({ name: 'TypeError' }),
      ]),
    );
  });

  test.each([
    ['finds no row yet', (rows) => rows[0].id, 0],
    ['throws an error of its own', () => JSON.parse('{'), 1],
  ])('warns only of a bug, when its reducer %s', (_, reduce, count) => {
    const warn = jest
      .spyOn(console, 'warn')
      .mockImplementation(() => {})
      .mockClear();
    const star = createAsyncAction('star', never, { optimistic: true });
    openApp({ rows: onDone(star, [], reduce) }).dispatch(star());
    expect(warn).toHaveBeenCalledTimes(count);
  });

  test.each([
    ['done', ['add_DONE']],
    ['done and cancelled', ['add_DONE', 'add_CANCELLED']],
  ])('goes when the reducer throws on the real %s', async (_, refused) => {
    const add = createAsyncAction('add', async () => 'real', { optimistic: () => 'guess' });
    const picky = (state = 0, { type, meta }) => {
      if (refused.includes(type) && !meta.optimistic) throw new Error('bug');
      return state;
    };
    const { dispatch, getState } = openApp({ notes: onDone(add, [], append), picky });
    await expect(dispatch(add())).rejects.toThrow('bug');
    expect(getState()).toEqual({ notes: [], picky: 0, asyncStatus: expect.anything() });
  });

  test('sees a change in another slice that it reads', () => {
    const add = createAsyncAction('add', never, { optimistic: true });
    const { dispatch, getState } = openApp((state = { ticks: 0 }, action) =>
      add.done.match(action)
        ? { ...state, stamp: state.ticks }
        : { ...state, ticks: ticks(state.ticks, action) },
    );
    [add(), TICK, TICK].forEach(dispatch);
    expect(getState().stamp).toBe(2);
  });

  test('is applied by its order, keeps its place in a tie, and may be added again', () => {
    const { reducer, dispatch, add, log } = openNotes();
    const tasks = ['a', 'b', 'c', 'd'].map((text) => dispatch(add(text)));
    tasks[1].cancel();
    const started = viaJson(log.slice(0, 4));
    [5, 0.5, 5, 2].forEach((order, at) => (started[at].meta.spud.guess.order = order));
    const notesAfter = (actions) => actions.reduce(reducer, undefined).notes.join('');
    expect(notesAfter([...started, started[0]])).toBe('bdac');
    expect(notesAfter([...started, log[4]])).toBe('dac');
    expect(notesAfter([...started, log[4], started[1]])).toBe('bdac');
  });
});

describe('the work done', () => {
  function openCounted() {
    const add = createAsyncAction('add', never, { optimistic: (text) => text });
    const change = jest.fn(append);
    return { ...openApp({ notes: onDone(add, [], change), ticks }), add, change };
  }

  test.each(['nothing', Symbol('nothing')])('is none for the unhandled type %p', (type) => {
    const { reducer, dispatch, getState, add, change } = openCounted();
    dispatch(add('a'));
    expect(reducer(getState(), { type })).toBe(getState());
    expect(change).toHaveBeenCalledTimes(1);
  });

  test('is one guess for each of 1,000 starts, and each guess once for a change', () => {
    const { dispatch, getState, add, change } = openCounted();
    const ids = Array.from({ length: 1000 }, (_, id) => id);
    for (const id of ids) dispatch(add(id));
    expect(change).toHaveBeenCalledTimes(1000);
    dispatch(TICK);
    expect(change).toHaveBeenCalledTimes(2000);
    expect(getState().notes).toEqual(ids);
  });

  test("is all of it where `asyncStatus` is the app's own, and answers a guess", () => {
    const add = createAsyncAction('add', never, { optimistic: (text) => text });
    const asyncStatus = (events = [], action) =>
      add.match(action) ? [...events, action.meta.spud.phase] : events;
    const { dispatch, getState } = openApp((state, action) => ({
      asyncStatus: asyncStatus(state?.asyncStatus, action),
    }));
    [add('a'), add('b')].forEach(dispatch);
    expect(getState().asyncStatus).toEqual(['started', 'started', 'done', 'done']);
  });
});

describe('the root state', () => {
  test("is the reducer's own with no guess, and has one more key with one", async () => {
    const add = createAsyncAction('add', async (text) => text, { optimistic: (text) => text });
    const notes = onDone(add, [], append);
    const root = jest.fn((state, action) => ({ notes: notes(state?.notes, action) }));
    const { dispatch, getState, confirmed } = openApp(root);
    const task = dispatch(add('a'));
    expect(Object.keys(getState())).toEqual(['notes', KEY]);
    expect(viaJson(getState())).toStrictEqual(getState());
    expect(confirmed()).toBe(confirmed());
    await task;
    expect(getState()).toBe(root.mock.results.at(-1).value);
    expect(confirmed()).toBe(getState());
    expect(root.mock.calls.filter(([state]) => state?.[KEY])).toEqual([]);
  });

  test('may gain and lose keys by a guess, also through JSON', () => {
    const swap = createAsyncAction('swap', never, { optimistic: true });
    const initial = { draft: 'a', empty: undefined, none: null };
    const { dispatch, getState, confirmed } = openApp(
      onDone(swap, initial, ({ draft }) => ({ sent: draft, empty: 1, none: 2 })),
    );
    dispatch(swap());
    expect(getState()).toStrictEqual({ sent: 'a', empty: 1, none: 2, [KEY]: expect.anything() });
    expect(confirmed()).toBe(initial);
    expect(selectConfirmed(viaJson(getState()))).toStrictEqual({ draft: 'a', none: null });
  });

  test('is cleared by a root reducer that resets on clearAll', () => {
    const { root, add } = openNotes();
    const { dispatch, getState } = openApp((state, action) =>
      root(clearAll.match(action) ? undefined : state, action),
    );
    [{ type: 'set', payload: ['x'] }, add('a'), add('b'), clearAll()].forEach(dispatch);
    expect(getState()).toEqual({ notes: [], ticks: 0, asyncStatus: {} });
  });

  test('loses on clearAll a guess whose call is not in this store', () => {
    const [first, second] = [openNotes(), openNotes()];
    first.dispatch(first.add('a'));
    viaJson(first.log).forEach(second.dispatch);
    expect(second.getState()).toEqual(first.getState());
    second.dispatch(clearAll());
    expect(second.getState()).toEqual({ notes: [], ticks: 0, asyncStatus: {} });
  });

  test('is per store, though two stores share the reducer and the action', () => {
    const { reducer, dispatch, getState, add } = openNotes();
    dispatch(add('a'));
    expect(reducer(undefined, TICK)).toEqual({ notes: [], ticks: 1, asyncStatus: {} });
    expect(getState().notes).toEqual(['a']);
  });

  test.each([[[]], [0], ['text'], [null], [undefined], [new Map()], [new (class State {})()]])(
    'is refused when it is %p',
    (state) => {
      expect(() => openApp(() => state)).toThrow(
        /expected the root state to be a plain object, but got .*combineReducers/,
      );
    },
  );

  test('may have no prototype', () => {
    const state = Object.create(null);
    expect(openApp(() => state).getState()).toBe(state);
  });

  test('must come from a function', () => {
    expect(() => withOptimisticUpdates({ asyncStatus: asyncStatusReducer })).toThrow(
      /expected the root reducer to be a function.*combineReducers/,
    );
  });

  test.each([undefined, null, 0, {}])('%p is its own confirmed state', (state) => {
    expect(selectConfirmed(state)).toBe(state);
  });
});
