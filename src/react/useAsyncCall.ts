import { useInsertionEffect, useState, useSyncExternalStore } from 'react';
import { useStore } from 'react-redux';
import type { RequestArgs } from '../actions/asyncAction.js';
import type { AsyncRequest, CallOptions, Settled, Task } from '../actions/shapes.js';
import { assertAsyncAction } from '../bindings/arguments.js';
import type { Dispatcher } from '../bindings/connect.js';
import type {
  Bindable,
  FailureOfAction,
  LooseAction,
  ParamsOfAction,
  ResultOfAction,
} from '../bindings/handle.js';
import { runCallback, type Unsubscribe } from '../bindings/listen.js';
import { checkOptions } from '../checks/check.js';
import { A_FUNCTION } from '../checks/rules.js';
import type { SerializedError } from '../errors/serializeError.js';
import {
  cancelTogether,
  errorAsCarried,
  isInFlight,
  keepsData,
  type SentRequest,
} from '../middleware/sentRequests.js';
import { IDLE, type StoredState } from '../status/asyncState.js';
import type { AsyncStateOf } from '../status/selectors.js';
import { createCallHistory, type CallHistory } from './callHistory.js';
import { routerOf, type EventRouter, type RoutedEvent } from './eventRouter.js';
import { createNotifier, usePresence, useStateObject, type Presence } from './hookState.js';
import { STARTED, type OwnCall } from './ownStatus.js';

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
  const [calls] = useState(() => createComponentCalls(inputs));
  useInsertionEffect(() => calls.setInputs(inputs));
  usePresence(calls);

  const read = (): StoredState => calls.read(inputs);
  return useStateObject(useSyncExternalStore(calls.subscribe, read, read), calls.functions);
}

/** What one render of a component passes to the hook. */
interface Inputs extends AsyncCallOptions<unknown, unknown, unknown> {
  store: Dispatcher;
  action: LooseAction;
}

/** The calls of one component, which outlive its renders. */
interface ComponentCalls extends Presence {
  read: (inputs: Inputs) => StoredState;
  subscribe: (wake: () => void) => Unsubscribe;
  setInputs: (inputs: Inputs) => void;
  functions: AsyncCallFunctions;
}

const CANCELLED: RoutedEvent = { spud: { phase: 'cancelled' } };

function createComponentCalls(inputs: Inputs): ComponentCalls {
  const changes = createNotifier();
  const unfinished = new Map<OwnCall, SentRequest>();
  /** A `reset` drops it, and a call of another action replaces it. */
  let history: CallHistory | undefined;
  let isMounted = false;
  let stopListening: Unsubscribe | undefined;

  const historyFor = ({ store, action }: Inputs): CallHistory | undefined =>
    history?.isFor(store, action) ? history : undefined;

  function listenWhileMounted(): void {
    stopListening?.();
    stopListening = isMounted ? history?.listenForClearing() : undefined;
  }

  function setMounted(value: boolean): void {
    isMounted = value;
    listenWhileMounted();
  }

  function beginHistory(router: EventRouter): CallHistory {
    history = createCallHistory(router, inputs.store, inputs.action, changes.notify);
    listenWhileMounted();
    return history;
  }

  function callBack({ spud, payload }: RoutedEvent, params: unknown): unknown {
    if (!isMounted) return undefined;
    const { onSuccess, onError } = inputs;
    if (spud.phase === 'done') return onSuccess?.(payload?.result, params);
    return spud.phase === 'failed' ? onError?.(payload?.error, params) : undefined;
  }

  function start(params?: unknown, options?: CallOptions): Task<unknown> {
    const { store, action } = inputs;
    const request = action(params, options) as AsyncRequest;
    const { type, key } = request.meta.spud;
    const router = routerOf(store, 'useAsyncCall');
    // Added before it is sent, so that nothing shows idle while it supersedes the call before it.
    const call = (historyFor(inputs) ?? beginHistory(router)).add(key, (ending) => {
      unfinished.delete(call);
      runCallback(router.runtime, type, () => callBack(ending, params));
    });

    function run(): Task<unknown> {
      const sent = router.send(store, request);
      unfinished.set(call, sent);
      call.follow(sent.task.requestId);
      if (sent.hasJoined) call.hear(STARTED);
      // A request that is refused, or that leaves a shared call, gets no event, so its task must tell.
      // Others end on their event: by the time a task settles, React may have unmounted the component.
      void sent.task.settled().then((settled) => {
        if (unfinished.has(call)) call.hear(endingOf(request, settled));
      });
      return sent.task;
    }

    try {
      return router.holdDuring(run);
    } catch (error) {
      call.hear(CANCELLED);
      throw error;
    }
  }

  function cancel(): void {
    const calls = [...unfinished];
    cancelTogether(calls.map(([, sent]) => sent));
    // A call that goes on for another caller has no event for this one.
    for (const [call, sent] of calls) if (isInFlight(sent)) call.hear(CANCELLED);
  }

  function reset(): void {
    history = undefined;
    listenWhileMounted();
    changes.notify();
  }

  return {
    read: (rendered) => historyFor(rendered)?.read() ?? IDLE,
    subscribe: changes.subscribe,
    setInputs: (next) => void (inputs = next),
    arrive: () => setMounted(true),
    leave: () => setMounted(false),
    functions: { start, cancel, reset },
  };
}

function endingOf(request: AsyncRequest, settled: Settled<unknown>): RoutedEvent {
  if (settled.status === 'cancelled') return CANCELLED;
  return settled.status === 'success'
    ? { spud: { phase: 'done', keepData: keepsData(request) }, payload: { result: settled.result } }
    : { spud: { phase: 'failed' }, payload: { error: errorAsCarried(request, settled.error) } };
}
