import { toKeyString, type Key } from '../actions/key.js';
import { assertFunction } from '../checks/check.js';
import { mistake } from '../checks/mistake.js';
import { isRecord } from '../checks/rules.js';
import { isWaiting, type AsyncState, type AsyncStatusState } from './asyncState.js';
import { NO_KEYS, readKey } from './keyBuckets.js';
import type { KeyedState } from './keyedTransition.js';
import { stateOfType } from './slice.js';
import { warnIfKeyless } from './warnIfKeyless.js';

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

export interface AsyncSelectors<State> {
  /** The state of an action, or of one of its keys. The same object until it changes. */
  readonly selectAsyncState: <Source extends StatusSource>(
    state: State,
    action: Source,
    key?: Key,
  ) => AsyncStateOf<Source>;
  /** Whether any of these actions is waiting, or without `actions`, any at all. */
  readonly selectIsLoading: (
    state: State,
    actions?: readonly StatusSource[] | Readonly<Record<string, StatusSource>>,
  ) => boolean;
}

function typeOfSource(source: unknown): string {
  const { type, started } = Object(source) as Partial<StatusSource>;
  if (typeof type === 'string' && started) return type;
  throw mistake('the action', 'an async action', source, 'Pass what createAsyncAction returned');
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

  function readSlice(state: State): AsyncStatusState {
    const slice = selectSlice(state);
    if (isRecord(slice)) return slice;
    throw mistake(
      'the status slice',
      'an object',
      slice,
      'Mount asyncStatusReducer at state.asyncStatus, or say where it is with selectSlice',
    );
  }

  return {
    selectAsyncState<Source extends StatusSource>(state: State, action: Source, key?: Key) {
      const type = typeOfSource(action);
      const own: KeyedState = stateOfType(readSlice(state), type);
      if (key === undefined) return own as AsyncStateOf<Source>;
      const name = toKeyString(key, type);
      warnIfKeyless(action);
      return readKey(own.keys ?? NO_KEYS, name) as AsyncStateOf<Source>;
    },
    selectIsLoading(state, actions) {
      const slice = readSlice(state);
      if (actions === undefined) return Object.values(slice).some(isWaiting);
      if (typeof actions !== 'object') {
        throw mistake('the actions', 'an array or a record', actions, 'Write [action] for one');
      }
      return Object.values(actions).some((action) =>
        isWaiting(stateOfType(slice, typeOfSource(action))),
      );
    },
  };
}

/** A store's state, with the status in its default place. */
export interface StateWithStatus {
  asyncStatus: AsyncStatusState;
}

export const selectDefaultSlice = (state: unknown): AsyncStatusState =>
  (Object(state) as StateWithStatus).asyncStatus;

const defaultSelectors = /* @__PURE__ */ createAsyncSelectors(selectDefaultSlice);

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
  return defaultSelectors.selectAsyncState(state, action, key);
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
  return defaultSelectors.selectIsLoading(state, actions);
}
