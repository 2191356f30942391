import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import {
  asyncStatusReducer,
  bindAsyncActions,
  createAsyncActions,
  isLoading,
  spudMiddleware,
} from 'redux-spud';
import { derived, get } from 'svelte/store';
import { computed, effectScope, onScopeDispose, shallowRef } from 'vue';
import { flush, manual, never, setUp, throwing } from '../support/store';

function setUpHandles() {
  const bed = setUp();
  const { runs, sideEffect } = manual();
  const actions = createAsyncActions({
    load: { type: 'load', sideEffect },
    save: { type: 'save', sideEffect, key: (id) => id, mapError: (error) => `${error}!` },
  });
  const handles = bindAsyncActions(bed.store, actions);
  return { ...bed, ...handles, actions, handles, runs };
}

test('a handle starts, cycles, cancels and resets, and its status is live', async () => {
  const { load, handles, runs } = setUpHandles();
  const { start, cycle, cancel, reset } = load;
  const task = start(1);
  expect([load.status, isLoading(handles), isLoading([handles.save])]).toEqual([
    'waiting',
    true,
    false,
  ]);
  runs[0].resolve('one');
  expect([await task, load.state]).toEqual(['one', { status: 'success', data: 'one' }]);
  reset({ purge: true });
  expect(load.state).toEqual({ status: 'idle' });
  start(2);
  cancel();
  expect(runs[1].context.signal.aborted).toBe(true);
  cycle(3);
  runs[2].resolve('three');
  await flush();
  expect(load.state).toEqual({ status: 'idle', data: 'three' });
});

test('forKey reads, hears, resets and cancels one key', async () => {
  const { save, runs } = setUpHandles();
  const heard = [];
  save.forKey(0).onSuccess((result) => heard.push(result));
  save.forKey(0).onError((error) => heard.push(error));
  [0, 0, 1, 2, 3].forEach((id) => save.start(id));
  runs[0].reject('no');
  [1, 2].forEach((at) => runs[at].resolve(`run ${at}`));
  await flush();
  save.forKey(1).reset();
  save.forKey(2).cancel();
  expect(heard).toEqual(['no!', 'run 1']);
  const statuses = [0, 1, 2, 3].map((id) => save.forKey(id).status);
  expect(statuses).toEqual(['success', 'idle', 'idle', 'waiting']);
});

test('onSuccess hears a cycle, skips a stale result, and stops', async () => {
  const { load, runs } = setUpHandles();
  const callback = jest.fn();
  const stop = load.onSuccess(callback);
  load.start();
  load.cycle();
  runs[1].resolve('newer');
  runs[0].resolve('older');
  await flush();
  stop();
  load.start();
  runs[2].resolve('unheard');
  await flush();
  expect(callback.mock.calls).toEqual([['newer']]);
});

test('a callback that throws goes to onError, and spares the call', async () => {
  const { load, runs, errors } = setUpHandles();
  load.onSuccess(throwing('bug'));
  const task = load.start();
  runs[0].resolve(1);
  expect(await task).toBe(1);
  expect(errors).toEqual([{ error: 'bug', source: 'listener', type: 'load_DONE' }]);
});

test('subscribe calls back at once, then only on change', () => {
  const { load, save } = setUpHandles();
  const seen = [];
  const stop = load.subscribe(({ status }) => seen.push(status));
  save.start(1);
  load.start();
  load.start();
  stop();
  load.cancel();
  expect(seen).toEqual(['idle', 'waiting']);
});

test('a subscriber that starts a call in its first callback hears it', () => {
  const { load } = setUpHandles();
  const seen = [];
  load.subscribe(({ status }) => {
    seen.push(status);
    if (status === 'idle') load.start();
  });
  expect(seen).toEqual(['idle', 'waiting']);
});

test('a handle is a Svelte store', async () => {
  const { load, save, runs } = setUpHandles();
  const label = derived([load, save.forKey(1)], (states) => states.map((one) => one.status).join());
  const seen = [];
  const stop = label.subscribe((value) => seen.push(value));
  save.start(1);
  runs[0].resolve('saved');
  await flush();
  stop();
  expect(seen).toEqual(['idle,idle', 'idle,waiting', 'idle,success']);
  expect(get(save.forKey(1))).toEqual({ status: 'success', data: 'saved' });
});

test('a handle feeds a Vue ref', () => {
  const { load } = setUpHandles();
  const scope = effectScope();
  const state = shallowRef(load.state);
  scope.run(() => onScopeDispose(load.subscribe((next) => (state.value = next))));
  const isBusy = computed(() => state.value.status === 'waiting');
  load.start();
  expect(isBusy.value).toBe(true);
  scope.stop();
  load.cancel();
  expect(isBusy.value).toBe(true);
});

test('selectSlice finds the status elsewhere', () => {
  const reducer = combineReducers({ network: asyncStatusReducer });
  const store = legacy_createStore(reducer, applyMiddleware(spudMiddleware));
  const { actions } = setUpHandles();
  const { load } = bindAsyncActions(store, actions, { selectSlice: (state) => state.network });
  load.start();
  expect(load.status).toBe('waiting');
  expect(() => bindAsyncActions(store, actions).load.status).toThrow(/asyncStatusReducer/);
});

test('mistakes are named', () => {
  const { store, actions, load } = setUpHandles();
  const entry = { type: 'a', sideEffect: never };
  expect(() => createAsyncActions({ one: entry, two: entry })).toThrow(/"two".*unique.*"one"/);
  expect(() => createAsyncActions({ one: { ...entry, limit: 0 } })).toThrow(/"limit"/);
  expect(() => createAsyncActions({ one: { type: 'a' } })).toThrow(/side effect of a/);
  expect(() => createAsyncActions({ one: never })).toThrow(/entry "one"/);
  expect(() => createAsyncActions([entry])).toThrow(/the schema/);
  expect(() => bindAsyncActions(store.dispatch, actions)).toThrow(/a store/);
  expect(() => bindAsyncActions(store, actions.load)).toThrow(/a record/);
  expect(() => bindAsyncActions(store, { entry })).toThrow(/"entry".*an async action/);
  expect(() => load.forKey(undefined)).toThrow(/key of load/);
  expect(() => load.onSuccess()).toThrow(/callback/);
  expect(() => isLoading(load)).toThrow(/\[handle\]/);
});
