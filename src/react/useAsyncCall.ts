import { useInsertionEffect, useState, useSyncExternalStore } from 'react';
import { useStore } from 'react-redux';
import type { RequestArgs } from '../actions/asyncAction.js';
import type { Task } from '../actions/shapes.js';
import { assertAsyncAction } from '../bindings/arguments.js';
import type {
  Bindable,
  FailureOfAction,
  ParamsOfAction,
  ResultOfAction,
} from '../bindings/handle.js';
import { checkOptions } from '../checks/check.js';
import { A_FUNCTION } from '../checks/rules.js';
import type { SerializedError } from '../errors/serializeError.js';
import type { StoredState } from '../status/asyncState.js';
import type { AsyncStateOf } from '../status/selectors.js';
import { usePresence, useStateObject } from './hookState.js';
import { createOwnCalls } from './ownCalls.js';

export interface AsyncCallOptions<Params = unknown, Result = unknown, Failure = SerializedError> {
  /** Hears each call of this component that succeeds, until the component unmounts. */
  onSuccess?: ((result: Result, params: Params) => unknown) | undefined;
  /** The same for a call that fails. It gets the error as `failed` carries it. */
  onError?: ((error: Failure, params: Params) => unknown) | undefined;
}

/** The functions of `useAsyncCall`. They keep their identity. */
export interface AsyncCallFunctions<Params = unknown, Result = unknown> {
  /** Starts a call. Nobody has to await its task. */
  readonly start: (...args: RequestArgs<Params>) => Task<Result>;
  /** Cancels the calls that this component started. */
  readonly cancel: () => void;
  /** Returns to idle at once, even while waiting. It cancels nothing. */
  readonly reset: () => void;
}

/** What `useAsyncCall` gives. It narrows by `status`. */
export type AsyncCall<Action extends Bindable> = AsyncStateOf<Action> &
  AsyncCallFunctions<ParamsOfAction<Action>, ResultOfAction<Action>>;

/**
 * Saves, sends or deletes when the user acts. It shows the newest call that this component started.
 * Unmounting cancels nothing, since a write should finish.
 *
 * @example
 * const save = useAsyncCall(saveBird, { onSuccess: close });
 * return <button disabled={save.status === 'waiting'} onClick={() => save.start(bird)}>Save</button>;
 */
export function useAsyncCall<Action extends Bindable>(
  action: Action,
  options?: AsyncCallOptions<
    ParamsOfAction<Action>,
    ResultOfAction<Action>,
    FailureOfAction<Action>
  >,
): AsyncCall<Action>;
export function useAsyncCall(
  action: unknown,
  options: AsyncCallOptions<unknown, unknown, unknown> = {},
): object {
  assertAsyncAction(action, 'the action of useAsyncCall');
  checkOptions(options, { onSuccess: A_FUNCTION, onError: A_FUNCTION }, 'useAsyncCall');
  const store = useStore();
  const inputs = { ...options, store, action };
  const [calls] = useState(() => createOwnCalls(inputs));
  useInsertionEffect(() => calls.setInputs(inputs));
  usePresence(calls);

  const read = (): StoredState => calls.read(inputs);
  return useStateObject(useSyncExternalStore(calls.subscribe, read, read), calls.functions);
}
