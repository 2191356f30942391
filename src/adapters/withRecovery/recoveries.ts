import type { AsyncRequest, Settled } from '../../actions/shapes.js';
import type { SideEffectContext } from '../../actions/sideEffect.js';
import { attemptOf } from '../../middleware/context.js';
import type { Attempt, Caller } from '../../middleware/records.js';
import { newestCallFor, sharingInFlight } from '../../middleware/sharing.js';
import { getOrAdd } from '../../scheduling/getOrAdd.js';
import { supervise } from '../../supervision/supervise.js';
import { addWait, removeWaits } from '../../supervision/waits.js';

/** An async action without params. */
export type Recover = () => AsyncRequest;

/** One store's recoveries by one action. */
export interface Recovery {
  running: Running | undefined;
  /** How many have ended, not counting those that were cancelled. */
  count: number;
  /** Whether the last of those succeeded. */
  hasSucceeded: boolean;
}

interface Running {
  type: string;
  hasSucceeded: Promise<boolean>;
  waiters: Set<Attempt>;
  /** The request that it is following, once that has reached the middleware. */
  caller?: Caller | undefined;
}

const recoveries = /* @__PURE__ */ new WeakMap<object, Map<unknown, Recovery>>();

/** An action is known by its type, so that a hot reload shares its recovery. */
export function recoveryOf(context: SideEffectContext, recover: Recover): Recovery {
  const store = attemptOf(context)?.call.runtime ?? context.dispatch ?? context;
  const byAction = getOrAdd(recoveries, store, () => new Map<unknown, Recovery>());
  const name = (recover as { type?: string }).type ?? recover;
  return getOrAdd(byAction, name, () => ({ running: undefined, count: 0, hasSucceeded: false }));
}

function lendPlaces(attempt: Attempt, caller: Caller | undefined): void {
  if (!caller?.call || caller.ending) return;
  addWait(attempt, caller);
  supervise(attempt.call.runtime).onWait(caller.call);
}

/** Detached from the call that needs it, since others wait for it too. */
async function follow(
  running: Running,
  request: AsyncRequest,
  context: SideEffectContext,
): Promise<Settled<unknown>> {
  const runtime = attemptOf(context)?.call.runtime;
  if (!runtime) return context.dispatch(request).settled();
  for (;;) {
    const task = runtime.dispatch(sharingInFlight(runtime, request));
    const callers = newestCallFor(runtime, request)?.callers;
    const caller = (running.caller = callers?.find((each) => each.task === task));
    for (const attempt of running.waiters) lendPlaces(attempt, caller);
    const outcome = await task.settled();
    if (caller) removeWaits(caller);
    const isSuperseded = outcome.status === 'cancelled' && outcome.reason === 'superseded';
    if (!isSuperseded || !newestCallFor(runtime, request)) return outcome;
  }
}

export function startRecovery(
  recovery: Recovery,
  request: AsyncRequest,
  context: SideEffectContext,
): void {
  const { type } = request.meta.spud;
  const runtime = attemptOf(context)?.call.runtime;
  let end!: (hasSucceeded: boolean) => void;
  const running: Running = {
    type,
    hasSucceeded: new Promise((resolve) => (end = resolve)),
    waiters: new Set(),
  };

  function finish(status: Settled<unknown>['status']): void {
    recovery.running = undefined;
    runtime?.recovering?.delete(type);
    if (status !== 'cancelled') {
      recovery.count++;
      recovery.hasSucceeded = status === 'success';
    }
    end(status === 'success');
  }

  // Set first: a subscriber may start another call on the recovery's `started`.
  recovery.running = running;
  if (runtime) {
    supervise(runtime);
    (runtime.recovering ??= new Set()).add(type);
  }
  follow(running, request, context).then(
    ({ status }) => finish(status),
    (error: unknown) => {
      runtime?.report(error, 'store', type);
      finish('error');
    },
  );
}

/** Whether the running recovery succeeds. Meanwhile it may use the places that this call holds. */
export function awaitRecovery(
  { running }: Recovery,
  attempt: Attempt | undefined,
): Promise<boolean> | undefined {
  if (running && attempt) {
    running.waiters.add(attempt);
    lendPlaces(attempt, running.caller);
  }
  return running?.hasSucceeded;
}
