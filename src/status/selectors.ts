// Reading the status: the selectors for `state.asyncStatus`, and those for any other place.
import { OWNER, type Definition } from '../actions/link.js';
import { toKeyString, type Key } from '../actions/options.js';
import { assertFunction, check, mistake } from '../checks/check.js';
import { AN_OBJECT } from '../checks/rules.js';
import { getOrAdd } from '../getOrAdd.js';
import { isWaiting, type AsyncState, type AsyncStatusState } from './asyncState.js';
import { listKeys, NO_KEYS, readKey, type KeyBucket, type KeyEntry } from './keyBuckets.js';
import { stateOfType } from './slice.js';
import type { KeyedState } from './transition.js';

/** Anything that has a status: an async action or a lifecycle. */
export interface StatusSource {
  readonly type: string;
  readonly started: unknown;
  readonly '~status'?: { data: unknown; error: unknown; progress: unknown };
}

/** The state of an async action or a lifecycle. */
export type AsyncStateOf<Source extends StatusSource> = AsyncState<
  NonNullable<Source['~status']>['data'],
  NonNullable<Source['~status']>['error'],
  NonNullable<Source['~status']>['progress']
>;

/** One key of an async action, and its state. */
export interface KeyState<State = AsyncState> {
  readonly key: string;
  readonly state: State;
}

export interface AsyncSelectors<State> {
  /** The state of an action, or of one of its keys. The same object until it changes. */
  readonly selectAsyncState: <Source extends StatusSource>(
    state: State,
    action: Source,
    key?: Key,
  ) => AsyncStateOf<Source>;
  /** Every stored key of an action. The same array until a key changes. */
  readonly selectKeyStates: <Source extends StatusSource>(
    state: State,
    action: Source,
  ) => readonly KeyState<AsyncStateOf<Source>>[];
  /** Whether any of these actions is waiting, or without `actions`, any at all. */
  readonly selectIsLoading: (
    state: State,
    actions?: readonly StatusSource[] | Readonly<Record<string, StatusSource>>,
  ) => boolean;
}

/** So that `selectKeyStates` gives the same array until a key changes. */
const keyLists = /* @__PURE__ */ new WeakMap<KeyBucket, KeyEntry[]>();

function typeOfSource(source: unknown): string {
  const { type, started } = Object(source) as Partial<StatusSource>;
  if (typeof type === 'string' && started) return type;
  throw mistake('the action', 'an async action', source, 'Pass what createAsyncAction returned');
}

function checkSlice(slice: AsyncStatusState): AsyncStatusState {
  const fix = 'Mount asyncStatusReducer at state.asyncStatus, or say where it is with selectSlice';
  check(slice, AN_OBJECT, 'the status slice', fix);
  return slice;
}

function stateIn<Source extends StatusSource>(
  slice: AsyncStatusState,
  action: Source,
  key?: Key,
): AsyncStateOf<Source> {
  const type = typeOfSource(action);
  const own: KeyedState = stateOfType(checkSlice(slice), type);
  if (key === undefined) return own as AsyncStateOf<Source>;
  const name = toKeyString(key, type);
  warnIfKeyless(action);
  return readKey(own.keys ?? NO_KEYS, name) as AsyncStateOf<Source>;
}

function keyStatesIn<Source extends StatusSource>(
  slice: AsyncStatusState,
  action: Source,
): readonly KeyState<AsyncStateOf<Source>>[] {
  const { keys = NO_KEYS }: KeyedState = stateOfType(checkSlice(slice), typeOfSource(action));
  warnIfKeyless(action);
  return getOrAdd(keyLists, keys, () => listKeys(keys)) as KeyState<AsyncStateOf<Source>>[];
}

function isLoadingIn(slice: AsyncStatusState, actions: object | undefined): boolean {
  checkSlice(slice);
  if (actions === undefined) return Object.values(slice).some(isWaiting);
  if (typeof actions !== 'object') {
    throw mistake('the actions', 'an array or a record', actions, 'Write [action] for one');
  }
  return Object.values(actions).some((action) =>
    isWaiting(stateOfType(slice, typeOfSource(action))),
  );
}

/**
 * The selectors, for a status state that is not at `state.asyncStatus`.
 *
 * @example
 * const { selectAsyncState } = createAsyncSelectors((state: RootState) => state.network);
 */
export function createAsyncSelectors<State>(
  selectSlice: (state: State) => AsyncStatusState,
): AsyncSelectors<State> {
  assertFunction(selectSlice, 'selectSlice');
  return {
    selectAsyncState: (state, action, key) => stateIn(selectSlice(state), action, key),
    selectKeyStates: (state, action) => keyStatesIn(selectSlice(state), action),
    selectIsLoading: (state, actions) => isLoadingIn(selectSlice(state), actions),
  };
}

/** A store's state, with the status in its default place. */
export interface StateWithStatus {
  asyncStatus: AsyncStatusState;
}

export const selectDefaultSlice = (state: unknown): AsyncStatusState =>
  (Object(state) as StateWithStatus).asyncStatus;

/**
 * The state of an action, or of one of its keys. The same object until it changes.
 *
 * @example
 * const user = selectAsyncState(store.getState(), fetchUser, 7);
 * if (user.status === 'success') console.log(user.data);
 */
export function selectAsyncState<Source extends StatusSource>(
  state: StateWithStatus,
  action: Source,
  key?: Key,
): AsyncStateOf<Source> {
  return stateIn(selectDefaultSlice(state), action, key);
}

/**
 * Whether any of these actions is waiting, or without `actions`, any at all.
 *
 * @example
 * selectIsLoading(store.getState(), [fetchUser, saveUser]);
 */
export function selectIsLoading(
  state: StateWithStatus,
  actions?: readonly StatusSource[] | Readonly<Record<string, StatusSource>>,
): boolean {
  return isLoadingIn(selectDefaultSlice(state), actions);
}

/**
 * Every stored key of an action, in no promised order. The same array until a key changes.
 *
 * @example
 * const failed = selectKeyStates(store.getState(), upload).filter(({ state }) => state.error);
 */
export function selectKeyStates<Source extends StatusSource>(
  state: StateWithStatus,
  action: Source,
): readonly KeyState<AsyncStateOf<Source>>[] {
  return keyStatesIn(selectDefaultSlice(state), action);
}

const warned = /* @__PURE__ */ new Set<unknown>();

/** An action without the `key` option has no keys, so whoever reads one sees idle for ever. */
function warnIfKeyless(action: { type: string }): void {
  const definition = (action as { [OWNER]?: Pick<Definition, 'options' | 'identity'> })[OWNER];
  if (!definition || definition.options.key || warned.has(definition.identity)) return;
  warned.add(definition.identity);
  console.warn(
    `redux-spud: ${action.type} was read by key, but has no keys, so that stays idle. Give it the "key" option, or read it without a key.`,
  );
}
