import { spudOf } from '../actions/recognize.js';
import type { AsyncRequest, CallOptions, Phase, SpudAction, Task } from '../actions/shapes.js';
import { connect, type Dispatcher } from '../bindings/connect.js';
import type { LooseAction } from '../bindings/handle.js';
import { addListener } from '../bindings/listenerHub.js';
import { guarded } from '../checks/untrusted.js';
import { serializeError } from '../errors/serializeError.js';
import { linkOf } from '../middleware/sharing.js';
import { isWaiting, type StoredState } from '../status/asyncState.js';
import { buildState, type EventPayload } from '../status/transition.js';
import { createCell, type Cell, type Presence } from './hookState.js';

/** What one render of a component passes to `useAsyncCall`. */
export interface CallInputs {
  store: Dispatcher;
  action: LooseAction;
  onSuccess?: ((result: unknown, params: unknown) => unknown) | undefined;
  onError?: ((error: unknown, params: unknown) => unknown) | undefined;
}

/** One call of the component. */
export interface OwnCall {
  store: Dispatcher;
  request: AsyncRequest;
  state: StoredState;
}

/** The calls that one component has started. */
export interface OwnCalls extends Presence {
  /** The call to show, if there is one. */
  shown: Cell<OwnCall | undefined>;
  setInputs: (inputs: CallInputs) => void;
  functions: {
    start: (params?: unknown, options?: CallOptions) => Task<unknown>;
    cancel: () => void;
    reset: () => void;
  };
}

const isSameKey = (
  { meta: { spud: one } }: AsyncRequest,
  { meta: { spud: other } }: AsyncRequest,
): boolean => one.type === other.type && one.key === other.key;

export function createOwnCalls(inputs: CallInputs): OwnCalls {
  const shown = createCell<OwnCall | undefined>(undefined);
  const cancellers = new Set<() => void>();
  /** Oldest first, and the last is shown. Only the first may have ended. */
  let candidates: OwnCall[] = [];
  let isMounted = false;

  function show(next: OwnCall[]): void {
    candidates = next;
    const newest = next[next.length - 1];
    if (newest?.state !== shown.get()?.state) shown.set(newest && { ...newest });
  }

  function tell(
    { store, request }: OwnCall,
    callback: CallInputs['onError'],
    value: unknown,
    params: unknown,
  ): void {
    if (!isMounted || !callback) return;
    new Promise((resolve) => resolve(callback(value, params))).catch((error: unknown) =>
      connect(store, 'useAsyncCall').report(error, 'listener', request.meta.spud.type),
    );
  }

  /** No older call can be shown after this one has an outcome. */
  function showOutcome(call: OwnCall, state: StoredState): void {
    call.state = state;
    if (candidates.includes(call)) show(candidates.slice(candidates.indexOf(call)));
  }

  /** As in the store, cancelling returns to idle. A skipped call changes nothing. */
  function withdrawCall(call: OwnCall, before: OwnCall | undefined, reason: unknown): void {
    if (!candidates.includes(call)) return;
    if (before && reason !== 'skipped')
      before.state = buildState('idle', { data: before.state.data });
    show(
      candidates.filter(
        (other) => other !== call && (reason !== 'cleared' || isWaiting(other.state)),
      ),
    );
  }

  function start(params?: unknown, options?: CallOptions): Task<unknown> {
    const { store, action } = inputs;
    const request = action(params, options) as AsyncRequest;
    const before = candidates.find(({ state }) => !isWaiting(state));
    const data = before && isSameKey(before.request, request) ? before.state.data : undefined;
    const call: OwnCall = { store, request, state: buildState('waiting', { data }) };

    function onProgress(progress: unknown): void {
      if (!isWaiting(call.state)) return;
      call.state = buildState('waiting', { data, progress });
      show(candidates);
    }

    function onEnding(ending: CallEnding): void {
      if (!cancellers.delete(cancel)) return;
      if (ending.status === 'cancelled') return withdrawCall(call, before, ending.reason);
      if (ending.status === 'error') {
        showOutcome(call, buildState('error', { data, error: ending.error }));
        return tell(call, inputs.onError, ending.error, params);
      }
      const { keepData } = linkOf(request).definition.options;
      showOutcome(
        call,
        buildState('success', { data: keepData === false ? undefined : ending.result }),
      );
      tell(call, inputs.onSuccess, ending.result, params);
    }

    function cancel(): void {
      task.cancel();
      onEnding({ status: 'cancelled', reason: 'cancelled' });
    }

    let task: Task<unknown>;
    // Shown first, so that superseding an own call never shows idle.
    show([...candidates, call]);
    try {
      task = followCall(store, request, { onProgress, onEnding });
    } catch (error) {
      withdrawCall(call, before, 'skipped');
      throw error;
    }
    cancellers.add(cancel);
    return task;
  }

  return {
    shown,
    setInputs: (next) => void (inputs = next),
    arrive: () => void (isMounted = true),
    leave: () => void (isMounted = false),
    functions: {
      start,
      // Newest first, so that the place that one frees begins none of the others.
      cancel: () => [...cancellers].reverse().forEach((cancel) => cancel()),
      reset: () => show([]),
    },
  };
}

/** `error` is as `failed` carries it. */
export type CallEnding =
  | { status: 'success'; result: unknown }
  | { status: 'error'; error: unknown }
  | { status: 'cancelled'; reason: unknown };

export interface CallObserver {
  onProgress: (progress: unknown) => void;
  /** Called once, and never before `followCall` has returned. */
  onEnding: (ending: CallEnding) => void;
}

function endingOf(
  phase: Phase,
  { result, error, reason }: EventPayload = {},
): CallEnding | undefined {
  if (phase === 'done') return { status: 'success', result };
  if (phase === 'failed') return { status: 'error', error };
  return phase === 'cancelled' ? { status: 'cancelled', reason } : undefined;
}

/**
 * Dispatches a request, and reports on its call. It goes by events where it can: they come before
 * React renders the new state, which may unmount the component that wants to hear.
 */
function followCall(
  store: Dispatcher,
  request: AsyncRequest,
  { onProgress, onEnding }: CallObserver,
): Task<unknown> {
  const early: SpudAction[] = [];
  let task: Task<unknown> | undefined;
  let hasEnded = false;

  function end(ending: CallEnding): void {
    if (hasEnded) return;
    hasEnded = true;
    stopListening();
    onEnding(ending);
  }

  function hear(event: SpudAction): void {
    const spud = spudOf(event);
    if (!spud?.requestId) return;
    if (!task) return void (spud.phase === 'progress' && early.push(event));
    if (spud.requestId !== task.requestId) return;
    const payload = event.payload as EventPayload;
    if (spud.phase === 'progress') onProgress(payload.progress);
    const ending = spud.phase === 'started' ? undefined : endingOf(spud.phase, payload);
    if (ending) end(ending);
  }

  const stopListening = addListener(connect(store, 'useAsyncCall'), (event) =>
    hear(event as SpudAction),
  );
  try {
    task = store.dispatch(request as never) as Task<unknown>;
  } catch (error) {
    stopListening();
    throw error;
  }
  early.forEach(hear);
  // A request that is refused, or that leaves a shared call, has no ending of its own.
  void task.settled().then((outcome) => {
    if (hasEnded) return;
    end(
      outcome.status === 'error'
        ? { status: 'error', error: carriedError(request, outcome.error) }
        : outcome,
    );
  });
  return task;
}

function carriedError(request: AsyncRequest, thrown: unknown): unknown {
  return (
    guarded(() => linkOf(request).definition.options.mapError?.(thrown)) ?? serializeError(thrown)
  );
}
