import type { AsyncRequest, Phase, SpudAction, Task } from '../actions/shapes.js';
import { spudOf } from '../actions/spudOf.js';
import { connect, type Dispatcher } from '../bindings/connect.js';
import { addListener } from '../bindings/listenerHub.js';
import { guarded } from '../checks/guarded.js';
import { serializeError } from '../errors/serializeError.js';
import { linkOf } from '../middleware/sharing.js';
import type { EventPayload } from '../status/transition.js';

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
export function followCall(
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
