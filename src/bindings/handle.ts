import type { RequestArgs } from '../actions/asyncAction.js';
import { unlessDomEvent, type ResetPayload } from '../actions/lifecycle.js';
import { toKeyString, type Key } from '../actions/options.js';
import type { AsyncRequest, SpudAction, Task } from '../actions/shapes.js';
import { assertFunction } from '../checks/check.js';
import type { AsyncState, AsyncStatus } from '../status/asyncState.js';
import type { StatusSource } from '../status/selectors.js';
import type { Dispatcher } from './connect.js';
import type { Unsubscribe } from './listen.js';

/** An async action bound to a store. Its functions may be destructured. */
export interface Handle<Params = unknown, Result = unknown, Failure = unknown, State = AsyncState> {
  readonly start: (...args: RequestArgs<Params>) => Task<Result>;
  /** Starts a call that is followed by `reset` when it ends. */
  readonly cycle: (...args: RequestArgs<Params>) => Task<Result>;
  readonly reset: (options?: ResetPayload) => void;
  readonly cancel: (options?: { key?: Key | undefined }) => void;
  /** Read from the store each time. */
  readonly status: AsyncStatus;
  /** Read from the store each time. */
  readonly state: State;
  /** A handle whose status, callbacks, `reset` and `cancel` concern only this key. */
  readonly forKey: (key: Key) => Handle<Params, Result, Failure, State>;
  /** Hears each `done` that is not stale. */
  readonly onSuccess: (callback: (result: Result) => unknown) => Unsubscribe;
  /** Hears each `failed` that is not stale. */
  readonly onError: (callback: (error: Failure) => unknown) => Unsubscribe;
  /** Calls back at once, then on each change. This makes a handle a Svelte store. */
  readonly subscribe: (callback: (state: State) => void) => Unsubscribe;
}

/** Any async action. */
export interface Bindable extends StatusSource {
  readonly cycle: (...args: never) => AsyncRequest;
  readonly '~params'?: [unknown];
}

/** The params that an async action is called with. */
export type ParamsOfAction<Action extends Bindable> = NonNullable<Action['~params']>[0];

export type ResultOfAction<Action extends Bindable> = NonNullable<
  ReturnType<Action['cycle']>['~result']
>[0];

export type FailureOfAction<Action extends Bindable> = NonNullable<Action['~status']>['error'];

/** The handle of an async action. */
export type HandleOf<Action extends Bindable> =
  ReturnType<Action['cycle']> extends AsyncRequest<infer Result>
    ? Handle<
        ParamsOfAction<Action>,
        Result,
        FailureOfAction<Action>,
        AsyncState<
          NonNullable<Action['~status']>['data'],
          FailureOfAction<Action>,
          NonNullable<Action['~status']>['progress']
        >
      >
    : never;

/** The handles of a record of async actions. */
export type Handles<Actions extends Record<keyof Actions, Bindable>> = {
  readonly [Name in keyof Actions]: HandleOf<Actions[Name]>;
};

/** The part of a Redux store that handles use. */
export interface BindableStore<State = unknown> extends Dispatcher {
  readonly getState: () => State;
  readonly subscribe: (listener: () => void) => Unsubscribe;
}

type Create = (...args: unknown[]) => unknown;

/** An async action, with its types forgotten. */
export type LooseAction = Create &
  StatusSource &
  Record<'cycle' | 'reset' | 'cancel', Create> &
  Record<OutcomePhase, { match: (action: unknown) => boolean }>;

export type OutcomePhase = 'done' | 'failed';

export type Callback = (value: unknown) => unknown;

/** What differs between a plain handle and one in a component. */
export interface HandleHost {
  store: BindableStore;
  getAction: () => LooseAction;
  readState: (key: string | undefined) => AsyncState;
  hear: (phase: OutcomePhase, key: string | undefined, callback: Callback) => Unsubscribe;
  /** Holds the handles that `forKey` made, where they must keep their identity. */
  keyed?: Map<string, Handle>;
  /** Hears each `forKey`. */
  onKey?: (key: string) => void;
}

/** Whether `onSuccess` or `onError` should hear this action. */
export function isOutcome(event: unknown, action: LooseAction, phase: OutcomePhase): boolean {
  return action[phase].match(event) && !(event as Partial<SpudAction>).meta?.spud.stale;
}

/** The result of a `done`, or the error of a `failed`. */
export function resultOrErrorOf(event: SpudAction, phase: OutcomePhase): unknown {
  return (event.payload as Record<string, unknown>)[phase === 'done' ? 'result' : 'error'];
}

function watch(
  store: BindableStore,
  read: () => AsyncState,
  callback: (state: AsyncState) => void,
): Unsubscribe {
  let seen = read();
  let isActive = true;
  function check(): void {
    // Redux still calls a subscriber that was removed during the same dispatch.
    if (!isActive || seen === read()) return;
    seen = read();
    callback(seen);
  }
  callback(seen);
  const unsubscribe = store.subscribe(check);
  // The first callback may have dispatched.
  check();
  return () => {
    isActive = false;
    unsubscribe();
  };
}

export function createHandle(host: HandleHost, key?: string): Handle {
  const { store, getAction, keyed } = host;
  const dispatch = store.dispatch as (action: unknown) => Task<unknown>;
  const readState = (): AsyncState => host.readState(key);
  const withKey = (options: object | undefined): object | undefined =>
    key === undefined ? options : { ...unlessDomEvent(options), key };
  const hear = (phase: OutcomePhase) => (callback: Callback) => {
    assertFunction(callback, 'the callback');
    return host.hear(phase, key, callback);
  };

  return {
    start: (params, call) => dispatch(getAction()(params, call)),
    cycle: (params, call) => dispatch(getAction().cycle(params, call)),
    reset: (options) => void dispatch(getAction().reset(withKey(options))),
    cancel: (options) => void dispatch(getAction().cancel(withKey(options))),
    get status() {
      return readState().status;
    },
    get state() {
      return readState();
    },
    forKey(given) {
      const name = toKeyString(given, getAction().type);
      const handle = keyed?.get(name) ?? createHandle(host, name);
      keyed?.set(name, handle);
      host.onKey?.(name);
      return handle;
    },
    onSuccess: hear('done'),
    onError: hear('failed'),
    subscribe(callback) {
      assertFunction(callback, 'the callback');
      return watch(store, readState, callback);
    },
  };
}
