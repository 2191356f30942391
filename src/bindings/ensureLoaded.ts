import type { AsyncRequest } from '../actions/shapes.js';
import { attemptOf } from '../middleware/attempt.js';
import { sharingInFlight } from '../middleware/sharing.js';
import type { InputArgs } from '../plain/creator.js';
import { assertAsyncAction, selectorsFor, type BindOptions } from './arguments.js';
import { connect, type Dispatcher } from './connect.js';
import type { Bindable, ParamsOfAction, ResultOfAction } from './handle.js';
import { isWorkflowContext } from './listen.js';

/** A store, or a side effect's context. */
export interface StateSource<State = unknown> extends Dispatcher {
  readonly getState: () => State;
}

/** What the status stores of an action's result. */
export type DataOfAction<Action extends Bindable> = NonNullable<Action['~status']>['data'];

/**
 * Loads unless loaded. Gives the stored `data` if the key's status is `success`, shares a call that
 * is in flight for the key, and otherwise starts one.
 *
 * @example
 * const user = await ensureLoaded(store, fetchUser, 7);
 */
export function ensureLoaded<State, Action extends Bindable>(
  store: StateSource<State>,
  action: Action,
  ...rest: InputArgs<ParamsOfAction<Action>, [options: BindOptions<State>]>
): Promise<DataOfAction<Action> | ResultOfAction<Action>>;
export function ensureLoaded(
  store: StateSource,
  action: unknown,
  params?: unknown,
  options: BindOptions<never> = {},
): Promise<unknown> {
  const runtime = connect(store, 'ensureLoaded');
  assertAsyncAction(action, 'the action of ensureLoaded');
  const { selectAsyncState } = selectorsFor(options, 'ensureLoaded');
  const request = action(params) as AsyncRequest;
  const { status, data } = selectAsyncState(store.getState(), action, request.meta.spud.key);
  // A workflow that is over must stop here. It gets no data, and its `dispatch` gives a cancelled task.
  const isWorkflowOver = isWorkflowContext(store) && attemptOf(store)?.isOver;
  if (status === 'success' && !isWorkflowOver) return Promise.resolve(data);
  return store.dispatch(sharingInFlight(runtime, request) as never) as Promise<unknown>;
}
