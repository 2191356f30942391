// The work of `useAsyncCall`: it starts one component's calls, and follows each to its ending.
import { spudOf } from '../actions/recognize.js';
import type { AsyncRequest, CallOptions, Settled, Task } from '../actions/shapes.js';
import { connect, type Dispatcher } from '../bindings/connect.js';
import type { LooseAction } from '../bindings/handle.js';
import { runCallback, type Unsubscribe } from '../bindings/listen.js';
import {
  cancelTogether,
  errorAsCarried,
  isInFlight,
  keepsData,
  type Runtime,
  type SentRequest,
} from '../middleware/sentRequests.js';
import { IDLE, type StoredState } from '../status/asyncState.js';
import {
  createCallHistory,
  type CallEnding,
  type CallHistory,
  type CallReport,
} from './callHistory.js';
import { callTopic, clearAllTopic, creatorTopic, routerOf } from './eventRouter.js';
import { send } from './hookCalls.js';
import { createNotifier, keepIfSame, type Presence } from './hookState.js';

/** What one render of a component passes to `useAsyncCall`. */
export interface CallInputs {
  store: Dispatcher;
  action: LooseAction;
  onSuccess?: ((result: unknown, params: unknown) => unknown) | undefined;
  onError?: ((error: unknown, params: unknown) => unknown) | undefined;
}

export interface OwnCalls extends Presence {
  read: (inputs: CallInputs) => StoredState;
  subscribe: (wake: () => void) => Unsubscribe;
  setInputs: (inputs: CallInputs) => void;
  functions: {
    start: (params?: unknown, options?: CallOptions) => Task<unknown>;
    cancel: () => void;
    reset: () => void;
  };
}

/** The calls of one action in one store. A `reset`, or a call of another action, ends a series. */
interface Series {
  store: Dispatcher;
  runtime: Runtime;
  action: LooseAction;
  history: CallHistory;
}

const isSeriesFor = (series: Series, { store, action }: CallInputs): boolean =>
  series.store === store && series.action.type === action.type;

export function createOwnCalls(inputs: CallInputs): OwnCalls {
  const changes = createNotifier();
  /** Each request that has not ended, with the way to end it. */
  const unfinished = new Map<SentRequest, CallReport['end']>();
  let series: Series | undefined;
  let shown = IDLE;
  let isMounted = false;
  let stops: Unsubscribe[] = [];

  function show(): void {
    const before = shown;
    shown = keepIfSame(before, series?.history.read() ?? IDLE);
    if (shown !== before) changes.notify();
  }

  /** Data that the store is told to forget must not live on in a component. */
  function listenForCommands(): void {
    for (const stop of stops.splice(0)) stop();
    if (!series || !isMounted) return;
    const { runtime, action, history } = series;
    const { on } = routerOf(runtime);
    stops = [
      on(clearAllTopic(), () => {
        history.clear();
        show();
      }),
      on(creatorTopic(action.reset), (event) => {
        const spud = spudOf(event);
        if (spud && event.payload?.purge) history.purge(spud.key);
        show();
      }),
    ];
  }

  function presentSeries(): Series {
    if (series && isSeriesFor(series, inputs)) return series;
    const { store, action } = inputs;
    const runtime = connect(store, 'useAsyncCall');
    series = { store, runtime, action, history: createCallHistory() };
    listenForCommands();
    // The new action's first state may equal the old one's last, which this component no longer shows.
    shown = IDLE;
    return series;
  }

  function callBack(runtime: Runtime, type: string, ending: CallEnding, params: unknown): void {
    if (!isMounted) return;
    const { onSuccess, onError } = inputs;
    runCallback(runtime, type, () => {
      if (ending.status === 'success') return onSuccess?.(ending.result, params);
      return ending.status === 'error' ? onError?.(ending.error, params) : undefined;
    });
  }

  function start(params?: unknown, options?: CallOptions): Task<unknown> {
    const request = inputs.action(params, options) as AsyncRequest;
    const { store, runtime, history } = presentSeries();
    const { type, key } = request.meta.spud;
    // Added first, so that superseding an own call never shows idle.
    const report = history.add(key, keepsData(request));
    show();

    return routerOf(runtime).holdDuring(() => {
      let sent: SentRequest;
      try {
        sent = send(store, runtime, request);
      } catch (error) {
        report.end({ status: 'cancelled' });
        show();
        throw error;
      }
      if (sent.hasJoined) report.accept();

      const end = follow(runtime, request, sent.task, {
        accept: report.accept,
        progress(progress) {
          report.progress(progress);
          show();
        },
        end(ending) {
          unfinished.delete(sent);
          report.end(ending);
          show();
          callBack(runtime, type, ending, params);
        },
      });
      unfinished.set(sent, end);
      return sent.task;
    });
  }

  function cancel(): void {
    const requests = [...unfinished];
    cancelTogether(requests.map(([sent]) => sent));
    // A call that goes on for another caller has no event for this one.
    for (const [sent, end] of requests) if (isInFlight(sent)) end({ status: 'cancelled' });
  }

  function reset(): void {
    series = undefined;
    listenForCommands();
    show();
  }

  function setMounted(value: boolean): void {
    isMounted = value;
    listenForCommands();
  }

  return {
    read: (rendered) => (series && isSeriesFor(series, rendered) ? shown : IDLE),
    subscribe: changes.subscribe,
    setInputs: (next) => void (inputs = next),
    arrive: () => setMounted(true),
    leave: () => setMounted(false),
    functions: { start, cancel, reset },
  };
}

/**
 * Reports on a task until its first ending, and returns the way to end it early. It goes by events
 * where it can: they come before React renders the new state, which may unmount the component.
 */
function follow(
  runtime: Runtime,
  request: AsyncRequest,
  task: Task<unknown>,
  report: CallReport,
): CallReport['end'] {
  let hasEnded = false;

  function end(ending: CallEnding): void {
    if (hasEnded) return;
    hasEnded = true;
    stopListening();
    report.end(ending);
  }

  const stopListening = routerOf(runtime).on(callTopic(task.requestId), ({ meta, payload }) => {
    const { phase, stale } = meta.spud;
    if (phase === 'started') report.accept();
    if (phase === 'progress') report.progress(payload?.progress);
    if (phase === 'done') end({ status: 'success', result: payload?.result, isStale: stale });
    if (phase === 'failed') end({ status: 'error', error: payload?.error });
    if (phase === 'cancelled') end({ status: 'cancelled' });
  });
  // A request that is refused, or that leaves a shared call, has no ending of its own.
  void task.settled().then((settled) => hasEnded || end(endingOf(request, settled)));
  return end;
}

function endingOf(request: AsyncRequest, settled: Settled<unknown>): CallEnding {
  if (settled.status !== 'error') return settled;
  return { status: 'error', error: errorAsCarried(request, settled.error) };
}
