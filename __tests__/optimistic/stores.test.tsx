/** @jest-environment jsdom */
import { ActionCreators, instrument } from '@redux-devtools/instrument';
import {
  combineReducers,
  combineSlices,
  configureStore,
  createEntityAdapter,
  createSlice,
} from '@reduxjs/toolkit';
import { act, render } from '@testing-library/react';
import { memo } from 'react';
import { Provider, useSelector } from 'react-redux';
import {
  asyncStatusReducer,
  createAsyncAction,
  selectConfirmed,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';
import { UNTIMED_CHECKS } from '../support/stopwatch';
import { flush, manual, viaJson } from '../support/store';
import { onDone, openApp, TICK } from './app';

let complaints, runs, star, birds;

beforeEach(() => {
  complaints = ['error', 'warn'].map((level) => jest.spyOn(console, level));
  const server = manual();
  runs = server.runs;
  star = createAsyncAction('birds/star', server.sideEffect, { optimistic: true });
  birds = createSlice({
    name: 'birds',
    initialState: [0, 1, 2].map((id) => ({ id, starred: false, tags: [] })),
    reducers: { prepend: (rows, { payload }) => void rows.unshift(payload) },
    extraReducers: (builder) =>
      builder.addCase(star.done, (rows, { payload }) => {
        rows.find(({ id }) => id === payload.params).starred = true;
      }),
  });
});

afterEach(() => complaints.forEach((spy) => expect(spy).not.toHaveBeenCalled()));

function openStore(root = combineSlices(birds, { asyncStatus: asyncStatusReducer }), options) {
  return configureStore({
    reducer: withOptimisticUpdates(root),
    middleware: (getDefault) => getDefault(UNTIMED_CHECKS).prepend(spudMiddleware),
    ...options,
  });
}

const starsIn = (state) => state.birds.filter(({ starred }) => starred).map(({ id }) => id);

test("createSlice and an entity adapter work under Redux Toolkit's checks", async () => {
  const adapter = createEntityAdapter();
  const stars = createSlice({
    name: 'stars',
    initialState: adapter.getInitialState(),
    reducers: {},
    extraReducers: (builder) =>
      builder.addCase(star.done, (state, { payload }) =>
        adapter.addOne(state, { id: payload.params }),
      ),
  });
  const { dispatch, getState } = openStore(combineSlices(birds, stars));
  [star(0), star(9), star(2)].forEach(dispatch);
  expect([starsIn(getState()), getState().stars.ids]).toEqual([
    [0, 2],
    [0, 2],
  ]);
  const entity = getState().stars.entities[2];
  dispatch(birds.actions.prepend({ id: 9 }));
  runs[0].reject(new Error('no'));
  await flush();
  expect([starsIn(getState()), getState().stars.ids]).toEqual([
    [9, 2],
    [9, 2],
  ]);
  expect(getState().stars.entities[2]).toBe(entity);
});

test('a slice that is injected while a guess shows gets the guess, and loses it', () => {
  const root = combineSlices(birds);
  const { dispatch, getState } = openStore(root);
  const task = dispatch(star(1));
  root.inject({ reducerPath: 'count', reducer: onDone(star, 0, (count) => count + 1) });
  dispatch(TICK);
  expect([getState().count, selectConfirmed(getState()).count]).toEqual([1, 0]);
  task.cancel();
  expect(getState()).toEqual({ birds: birds.getInitialState(), count: 0 });
});

test('a guess outlasts replaceReducer', () => {
  const store = openStore();
  const task = store.dispatch(star(1));
  store.replaceReducer(
    withOptimisticUpdates(combineSlices(birds, { asyncStatus: asyncStatusReducer })),
  );
  expect(starsIn(store.getState())).toEqual([1]);
  task.cancel();
  expect(starsIn(store.getState())).toEqual([]);
});

test('hand-written slices may be an array or a number', async () => {
  const ids = onDone(star, [], (list, { params }) => [...list, params]);
  const count = onDone(star, 0, (total) => total + 1);
  const { dispatch, seen } = openApp(combineReducers({ ids, count }));
  [star(7), star(8)].forEach(dispatch);
  runs[1].resolve();
  await flush();
  runs[0].reject(new Error('no'));
  await flush();
  expect(seen.map((state) => `${state.count}: ${state.ids}`)).toEqual([
    '1: 7',
    '2: 7,8',
    '2: 8,7',
    '1: 8',
  ]);
});

test('DevTools travels to each state, skips an action, and commits with a guess showing', async () => {
  const store = openStore(undefined, { enhancers: (defaults) => defaults().concat(instrument()) });
  const after = (command) => (store.liftedStore.dispatch(command), starsIn(store.getState()));
  [star(0), star(1)].forEach(store.dispatch);
  runs[0].reject(new Error('no'));
  await flush();
  const states = [2, 0, 1, 3].map((index) => after(ActionCreators.jumpToState(index)));
  expect(states).toEqual([[0, 1], [], [0], [1]]);
  expect(after(ActionCreators.toggleAction(2))).toEqual([]);
  expect(after(ActionCreators.toggleAction(2))).toEqual([1]);
  expect(after(ActionCreators.commit())).toEqual([1]);
  runs[1].reject(new Error('no'));
  await flush();
  expect(starsIn(store.getState())).toEqual([]);
  expect(runs).toHaveLength(2);
});

test.each([
  ['JSON', viaJson],
  ['a spread', (state) => ({ ...state })],
])('DevTools drops a guess that was preloaded through %s, each time it starts over', (_, copy) => {
  const first = openStore();
  first.dispatch(star(0));
  const store = openStore(undefined, {
    preloadedState: copy(first.getState()),
    enhancers: (defaults) => defaults().concat(instrument()),
  });
  expect(store.getState()).toEqual(selectConfirmed(first.getState()));
  store.dispatch(star(1));
  store.replaceReducer(
    withOptimisticUpdates(combineSlices(birds, { asyncStatus: asyncStatusReducer })),
  );
  expect(starsIn(store.getState())).toEqual([1]);
  store.liftedStore.dispatch(ActionCreators.reset());
  expect(starsIn(store.getState())).toEqual([]);
});

test('a live guess outlasts a hot reload after DevTools has forgotten its start', () => {
  const enhancers = (defaults) => defaults().concat(instrument(undefined, { maxAge: 2 }));
  const store = openStore(undefined, { enhancers });
  [star(1), TICK, TICK, TICK].forEach(store.dispatch);
  store.replaceReducer(
    withOptimisticUpdates(combineSlices(birds, { asyncStatus: asyncStatusReducer })),
  );
  expect(starsIn(store.getState())).toEqual([1]);
});

test('in a React list, only the changed row renders', async () => {
  const store = openStore();
  const rendered = [];
  const Row = memo(({ bird }) => (rendered.push(bird.id), (<li>{bird.starred ? '★' : '☆'}</li>)));
  const List = () =>
    useSelector((state) => state.birds).map((bird) => <Row key={bird.id} bird={bird} />);
  const { container } = render(
    <Provider store={store}>
      <List />
    </Provider>,
  );
  async function rendersOf(step) {
    rendered.length = 0;
    await act(async () => (step(), await flush()));
    return [container.textContent, ...rendered];
  }

  const newBird = birds.actions.prepend({ id: 9, starred: false, tags: [] });
  expect(await rendersOf(() => store.dispatch(star(0)))).toEqual(['★☆☆', 0]);
  expect(await rendersOf(() => store.dispatch(star(2)))).toEqual(['★☆★', 2]);
  expect(await rendersOf(() => store.dispatch(newBird))).toEqual(['☆★☆★', 9]);
  expect(await rendersOf(() => runs[0].reject(new Error('no')))).toEqual(['☆☆☆★', 0]);
  expect(await rendersOf(() => runs[1].resolve())).toEqual(['☆☆☆★', 2]);
});
