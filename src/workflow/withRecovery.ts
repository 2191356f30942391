import { isRequest } from '../actions/link.js';
import type { AsyncRequest, Settled } from '../actions/shapes.js';
import type { SideEffectContext } from '../actions/sideEffect.js';
import { assertFunction, checkOptions, mistake, synchronous } from '../checks/check.js';
import { A_FUNCTION } from '../checks/rules.js';
import { createAbortError, isAbortError } from '../errors/interruptions.js';
import { getOrAdd } from '../getOrAdd.js';
import { attemptOf } from '../middleware/attempt.js';
import { cancelCall } from '../middleware/ending.js';
import type { Attempt, Call, Caller } from '../middleware/runtime.js';
import { newestCallFor, sharingInFlight } from '../middleware/sharing.js';
import { supervise } from './supervisor.js';
import { addWait, nearest, removeWaits } from './waits.js';

export interface RecoveryOptions {
  /** Whether `recover` may cure this error. */
  when: (error: unknown) => boolean;
  /** An async action without params, such as one that refreshes a token. */
  recover: Recover;
}

const dispatchersOf = ({ callers }: Call): Call[] =>
  [...callers].flatMap(({ origin }) => origin?.call ?? []);

/** Whether the call is the recovery, or was started by it. Waiting for it would then never end. */
function isPartOf(attempt: Attempt | undefined, type: string | undefined): boolean {
  const isRecovery = ({ definition, ending }: Call): boolean => definition.type === type && !ending;
  return !!attempt && nearest([attempt.call], isRecovery, dispatchersOf).length > 0;
}

function requestOf(recover: Recover): AsyncRequest {
  const request = recover();
  if (isRequest(request)) return request;
  throw mistake('"recover"', 'an async action', recover, 'Make it with createAsyncAction');
}

/**
 * For expired log-ins. When the side effect throws what `when` accepts, this dispatches `recover()`
 * and runs the side effect once more. A store runs one recovery at a time, for all calls.
 *
 * @example
 * withRecovery(fetchOrders, { when: (error) => isUnauthorized(error), recover: refreshToken });
 */
export function withRecovery<Returned, Params = void, Context = SideEffectContext>(
  sideEffect: (params: Params, context: Context) => Returned,
  options: RecoveryOptions,
): (params: Params, context: Context) => Promise<Awaited<Returned>> {
  assertFunction(sideEffect, 'the side effect of withRecovery');
  checkOptions(options, { when: A_FUNCTION, recover: A_FUNCTION }, 'withRecovery');
  const { when, recover } = options;
  assertFunction(when, 'option "when" of withRecovery');
  assertFunction(recover, 'option "recover" of withRecovery');

  return async (params, givenContext): Promise<Awaited<Returned>> => {
    const context = givenContext as SideEffectContext;
    const attempt = attemptOf(context);
    const isOver = (): boolean => attempt?.isOver ?? context.signal?.aborted;
    const recovery = recoveryOf(context, recover);
    const endedBefore = recovery.endedCount;

    if (recovery.running && !isPartOf(attempt, recovery.running.type)) {
      if (attempt?.call.delivery) giveUpIfHung(recovery);
      await awaitRecovery(recovery, attempt);
      if (isOver()) throw createAbortError('withRecovery', 'aborted');
    }

    try {
      return await sideEffect(params, givenContext);
    } catch (error) {
      if (isOver() || isAbortError(error) || !synchronous(when(error), 'when')) throw error;
      const request = requestOf(recover);
      if (isPartOf(attempt, request.meta.spud.type)) throw error;
      // One that ended while the side effect ran may have cured this error already.
      const isNeeded = !recovery.running && recovery.endedCount === endedBefore;
      if (isNeeded) startRecovery(recovery, request, context);
      const hasSucceeded = (await awaitRecovery(recovery, attempt)) ?? recovery.hasSucceeded;
      if (!hasSucceeded || isOver()) throw error;
      return await sideEffect(params, givenContext);
    }
  };
}

/** An async action without params. */
export type Recover = () => AsyncRequest;

/** One store's recoveries by one action. */
export interface Recovery {
  running: Running | undefined;
  /** How many have ended, not counting those that were cancelled. */
  endedCount: number;
  /** Whether the last of those succeeded. */
  hasSucceeded: boolean;
  /** How long an outbox's write waits for one. */
  patience?: number;
}

interface Running {
  type: string;
  beganAt: number;
  willSucceed: Promise<boolean>;
  waiters: Set<Attempt>;
  /** Its request, once that has reached the middleware. */
  caller?: Caller | undefined;
}

const recoveries = /* @__PURE__ */ new WeakMap<object, Map<unknown, Recovery>>();

/** An action is known by its type, so that a hot reload shares its recovery. */
function recoveryOf(context: SideEffectContext, recover: Recover): Recovery {
  const store = attemptOf(context)?.call.runtime ?? context.dispatch ?? context;
  const byAction = getOrAdd(recoveries, store, () => new Map<unknown, Recovery>());
  const name = (recover as { type?: string }).type ?? recover;
  return getOrAdd(byAction, name, () => ({
    running: undefined,
    endedCount: 0,
    hasSucceeded: false,
  }));
}

const FIRST_PATIENCE = 30_000;

/**
 * A write tries without end, so a recovery that never answers would hold its line for ever. Each one
 * that is given up doubles the next one's time, in case the link is only slow.
 */
function giveUpIfHung(recovery: Recovery): void {
  const { running, patience = FIRST_PATIENCE } = recovery;
  const call = running?.caller?.call;
  // `abs`, since the clock may have been set back.
  if (!call || Math.abs(Date.now() - running.beganAt) < patience) return;
  recovery.patience = patience * 2;
  cancelCall(call, 'superseded');
}

function lendPlaces(attempt: Attempt, caller: Caller | undefined): void {
  if (!caller?.call || caller.ending) return;
  addWait(attempt, caller);
  supervise(attempt.call.runtime).onWait(caller.call);
}

/** Runs the recovery, or shares one in flight. It is nobody's child, since many calls wait for it. */
async function runToEnd(
  running: Running,
  request: AsyncRequest,
  context: SideEffectContext,
): Promise<Settled<unknown>> {
  const runtime = attemptOf(context)?.call.runtime;
  if (!runtime) return context.dispatch(request).settled();
  for (;;) {
    const task = runtime.dispatch(sharingInFlight(runtime, request));
    const callers = newestCallFor(runtime, request)?.callers ?? [];
    const caller = (running.caller = [...callers].find((each) => each.task === task));
    for (const attempt of running.waiters) lendPlaces(attempt, caller);
    const outcome = await task.settled();
    if (caller) removeWaits(caller);
    const isSuperseded = outcome.status === 'cancelled' && outcome.reason === 'superseded';
    if (!isSuperseded || !newestCallFor(runtime, request)) return outcome;
  }
}

function startRecovery(
  recovery: Recovery,
  request: AsyncRequest,
  context: SideEffectContext,
): void {
  const { type } = request.meta.spud;
  const runtime = attemptOf(context)?.call.runtime;
  let end!: (hasSucceeded: boolean) => void;
  const running: Running = {
    type,
    beganAt: Date.now(),
    willSucceed: new Promise((resolve) => (end = resolve)),
    waiters: new Set(),
  };

  function finish(status: Settled<unknown>['status']): void {
    recovery.running = undefined;
    runtime?.recovering?.delete(type);
    if (status !== 'cancelled') {
      recovery.endedCount++;
      recovery.patience = FIRST_PATIENCE;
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
  runToEnd(running, request, context).then(
    ({ status }) => finish(status),
    (error: unknown) => {
      runtime?.report(error, 'store', type);
      finish('error');
    },
  );
}

/** Whether the running recovery succeeds. Meanwhile it may use the places that this call holds. */
function awaitRecovery(
  { running }: Recovery,
  attempt: Attempt | undefined,
): Promise<boolean> | undefined {
  if (running && attempt) {
    running.waiters.add(attempt);
    lendPlaces(attempt, running.caller);
  }
  return running?.willSucceed;
}
