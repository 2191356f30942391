// A user's program. It exports all that it makes, so its declarations must be able to name it all.
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import * as spud from 'redux-spud';

export const create = spud.createAsyncAction
  .withTypes<{ extra: string }>()
  .withDefaults({ prefix: 'app', suffixes: { done: '/ok' } });
export const load = spud.createAsyncAction('load', async (id: number, { signal }) => ({
  id,
  isLate: signal.aborted,
}));
export const typed = create('typed', (_: void, context) => context, { mapError: String });
export const { started, done, failed, reset, cancel, cycle, request, match } = load;
export const schema = spud.createAsyncActions({
  save: { type: 'save', sideEffect: (name: string) => name, key: (name: string) => name },
});
export const login = spud.createLifecycle<string, number>('login');

export const createBirdAction = spud.createAction.withDefaults({ prefix: 'birds' });
export const select = spud.createAction<number>('select');
export const tree = spud.createActions({ timer: { start: (time: number) => time, stop: null } });
export const isEnding = spud.isAnyOf(load.done, load.failed);
export const checked = spud.withValidation(
  select,
  Math.abs,
  spud.createAction<spud.SerializedError>('no'),
);

export const fetching = spud.fetchJson((q: string) => ({ url: '/', query: { q } }));
export const validating = spud.validated(fetching, { result: String });
export const streaming = spud.streamed(async function* () {
  yield 1;
});

export const middleware = spud.createSpudMiddleware({ extra: 'api' });
export const reducer = combineReducers({ asyncStatus: spud.asyncStatusReducer });
export const store = legacy_createStore(reducer, applyMiddleware(middleware));
export const handles = spud.bindAsyncActions(store, { load, ...schema });
export const selectors = spud.createAsyncSelectors(
  (state: ReturnType<typeof reducer>) => state.asyncStatus,
);

export const made = [load(1), load.started(1), select(1), spud.clearAll(), spud.cancelAll] as const;
export const task = store.dispatch(load(1));
export const outcome = task.settled();
export const id: Promise<number> = task.then((result) => result.id);
export const state = spud.selectAsyncState(store.getState(), load);
export const next = spud.waitFor(store, ({ type }) => type === 'a');
export const stop = spud.listen(store, load.done, ({ payload }) => payload.result.id);
// @ts-expect-error wrong params
load('1');

export const hidden = spud.createAsyncAction('hidden', (pin: string) => pin, {
  mapParams: () => null,
});
export const createHidden = spud.createAsyncAction.withDefaults({ mapParams: () => null });
export const createAppLifecycle = spud.createLifecycle.withDefaults({ prefix: 'app' });
export const fetchApi = spud.fetchJson.withDefaults({ baseUrl: '/api' });
export const thunked = spud.fromThunk((id: number) => () => id);
export const steps = spud.workflow((id: number, { dispatch }) => dispatch(load(id)));
export const recovering = spud.withRecovery(steps, { when: spud.isTransient, recover: typed });
export const isFailure = spud.isPhase('failed');
export const keyStates = spud.selectKeyStates(store.getState(), schema.save);
export const loaded = spud.ensureLoaded(store, load, 1);
