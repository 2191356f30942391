import { deepEqual } from 'node:assert';
import { combineSlices, configureStore } from '@reduxjs/toolkit';
import { applyMiddleware, legacy_createStore } from 'redux';
import {
  createAsyncAction,
  selectConfirmed,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { onDone, openApp } from '../optimistic/app';
import { loadPage } from '../support/docs';
import { flush, manual, never } from '../support/store';

const PAGE = 'docs/optimistic.md';
const postWith = (liked) => ({ id: 7, liked, likes: liked ? 4 : 3 });

test('a like shows at once, and goes when the server refuses it', async () => {
  const api = { posts: async () => [postWith(false)], like: () => Promise.reject(new Error('no')) };
  const { store, like, fetchPosts } = loadPage(PAGE, { api });
  await store.dispatch(fetchPosts());
  const task = store.dispatch(like({ id: 7, liked: true }));
  expect(store.getState().posts).toEqual([postWith(true)]);
  expect(selectConfirmed(store.getState()).posts).toEqual([postWith(false)]);
  await task.settled();
  expect(store.getState().posts).toEqual([postWith(false)]);
});

describe('three taps that may fail, beside a refetch', () => {
  const { reducer, like, fetchPosts } = loadPage(PAGE, { api: {} });

  const scenario = (script, refetch) => (tools) => {
    let isLikedOnServer = false;
    const middleware = tools.createTestMiddleware();
    const options = { roundTrip: true, mayFail: true };
    middleware.stub(like, ({ liked }) => void (isLikedOnServer = liked), options);
    middleware.stub(refetch, () => [postWith(isLikedOnServer)], { roundTrip: true });
    const store = legacy_createStore(
      reducer,
      { posts: [postWith(false)] },
      applyMiddleware(middleware),
    );
    const shown = () => store.getState().posts[0];

    const taps = new Set();
    let lastHeard = false;
    let isInDoubt = false;
    async function tap() {
      const wish = { id: 7, liked: !shown().liked };
      taps.add(wish);
      const { status } = await store.dispatch(like(wish)).settled();
      taps.delete(wish);
      isInDoubt = status !== 'success';
      if (!isInDoubt) lastHeard = wish.liked;
    }
    async function refresh() {
      [{ liked: lastHeard }] = await store.dispatch(refetch());
      isInDoubt = false;
    }

    return {
      steps: script.split(' ').map((step) => (step === 'tap' ? tap : refresh)),
      // The newest tap in flight shows, or else the server's last word, and counts once.
      always: () => deepEqual(shown(), postWith([...taps].at(-1)?.liked ?? lastHeard)),
      atEnd: () => isInDoubt || deepEqual(shown(), postWith(isLikedOnServer)),
    };
  };

  test.each([
    'refetch tap tap tap',
    'tap refetch tap tap',
    'tap tap refetch tap',
    'tap tap tap refetch',
  ])('are right in every order: %s', async (script) => {
    const { schedules, isComplete } = await exploreRaces(scenario(script, fetchPosts));
    expect(isComplete).toBe(true);
    expect(schedules).toBeGreaterThan(1000);
  });

  test('go wrong if the refetch is outside the scope', async () => {
    const unscoped = createAsyncAction(fetchPosts.type, never);
    await expect(exploreRaces(scenario('tap refetch', unscoped))).rejects.toMatchObject({
      name: 'RaceFailure',
    });
  });
});

test('a message is marked as sending, stays when it fails, and can be sent again', async () => {
  const { runs, sideEffect } = manual();
  const { messages, sendText, sendMessage } = loadPage(PAGE, { api: { sendMessage: sideEffect } });
  const { dispatch, seen, getState } = openApp(combineSlices(messages));
  dispatch(sendText('Hello'));
  const draft = runs[0].params;
  runs[0].reject(new Error('offline'));
  await flush();
  dispatch(sendMessage(draft));
  runs[1].resolve({ ...draft, sentAt: 5 });
  await flush();

  const marks = seen.map((state) => Object.values(state.messages.entities).map(({ mark }) => mark));
  expect(marks).toEqual([['sending'], ['failed'], ['sending'], ['sent']]);
  expect(getState().messages.entities).toEqual({
    [draft.id]: { id: draft.id, text: 'Hello', sentAt: 5, mark: 'sent' },
  });
});

describe('edge cases', () => {
  test('a side effect sees its own guess', async () => {
    const read = (_, { getState }) => [getState().count, selectConfirmed(getState()).count];
    const add = createAsyncAction('add', read, { optimistic: true });
    const { dispatch } = openApp({ count: onDone(add, 0, (count) => count + 1) });
    expect(await dispatch(add())).toEqual([1, 0]);
  });

  test('a wrapper that unpacks batches goes outside', () => {
    const add = createAsyncAction('add', never, { optimistic: true });
    const { dispatch, reducer, log } = openApp({ count: onDone(add, 0, (count) => count + 1) });
    [add(), add()].map(dispatch)[0].cancel();
    const batching = (state, { payload }) => payload.reduce(reducer, state);
    expect(batching(undefined, { type: 'batch', payload: log }).count).toBe(1);
  });

  test.each([
    [['when'], 1],
    [['when', '@@redux-spud/guesses'], 0],
  ])('with a Date in a slice, ignoredPaths %j gives %p complaints', (ignoredPaths, count) => {
    const complain = jest.spyOn(console, 'error').mockImplementation(() => {});
    const move = createAsyncAction('move', never, { optimistic: true });
    const when = onDone(move, new Date(0), (_, { params }) => new Date(params));
    configureStore({
      reducer: withOptimisticUpdates(combineSlices({ when })),
      middleware: (getDefault) =>
        getDefault({ serializableCheck: { ignoredPaths } }).prepend(spudMiddleware),
    }).dispatch(move(1));
    expect(complain).toHaveBeenCalledTimes(count);
  });
});
