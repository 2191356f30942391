import type { ContextDispatch, SideEffectContext } from '../actions/sideEffect.js';
import { connect } from '../bindings/connect.js';
import { isWorkflowContext } from '../bindings/listen.js';
import { addListener } from '../bindings/listenerHub.js';
import { assertFunction, check, synchronous } from '../checks/check.js';
import { A_TIME } from '../checks/rules.js';
import { guarded, ignore, isThenable } from '../checks/untrusted.js';
import {
  createAbortError,
  isAbortError,
  toReason,
  type AbortError,
} from '../errors/interruptions.js';
import { attemptOf, isSpinning } from '../middleware/attempt.js';
import type { Attempt, Family } from '../middleware/runtime.js';
import { onAbort, signalOf, withSignal } from '../middleware/signals.js';
import { setRealTimer } from '../middleware/spudMiddleware.js';
import {
  abortErrorOf,
  closeFamily,
  createChildDispatch,
  createFamily,
  familiesOf,
  isOver,
  PARENT_ENDED,
  recordRejection,
  rejectionOf,
} from './family.js';
import { detachWrites, withdrawLeftWrites } from './leftWrites.js';
import { watchSignal } from './sharedSignals.js';
import { supervise } from './supervisor.js';

/** The second argument of a workflow. Its `signal` aborts however the attempt ends. */
export interface WorkflowContext<
  State = unknown,
  Extra = unknown,
  Progress = unknown,
> extends SideEffectContext<State, Extra, Progress> {
  /** A pause, which rejects with an `AbortError` when the attempt is over. */
  readonly delay: (milliseconds: number) => Promise<void>;
  /** Resolves once this holds of the state, at once if it does. It ends like `delay`. */
  readonly until: (holds: (state: State) => boolean) => Promise<void>;
  /** The store's own `dispatch`, for work that must outlive the workflow. */
  readonly dispatchDetached: ContextDispatch;
}

/** At this depth a nested workflow begins in a promise callback, so that the stack cannot overflow. */
const MAX_NESTING = 32;

let nesting = 0;

function createWorkflowContext(family: Family, context: SideEffectContext): WorkflowContext {
  const fields: Record<string | symbol, unknown> = {};
  for (const name of Reflect.ownKeys(context)) {
    // A signal is costly, and is made when it is first read.
    if (name !== 'signal') fields[name] = context[name as keyof SideEffectContext];
  }
  fields.signal = undefined;
  fields.dispatchDetached ??= context.dispatch;
  fields.dispatch = createChildDispatch(family, context);
  fields.delay = delay.bind(undefined, family);
  fields.until = until.bind(undefined, family, context);
  return withSignal(fields, () => {
    // With an error in place, the new signal is already aborted.
    if (isOver(family)) abortErrorOf(family);
    return signalOf(family);
  }) as WorkflowContext;
}

/** Ends the workflow when a signal aborts that an adapter or a test has put into its context. */
function followSignal(family: Family, { signal }: Partial<SideEffectContext>): void {
  if (!signal) return;
  const close = (): void =>
    closeFamily(
      family,
      isAbortError(signal.reason) ? signal.reason.reason : toReason(signal.reason, 'aborted'),
    );
  if (signal.aborted) return close();
  (family.cleanUps ??= new Set()).add(onAbort(signal, close));
}

/**
 * For a side effect that dispatches. Each request that it dispatches starts a child. When the
 * workflow ends or is cancelled, its children are cancelled, and its `dispatch` does nothing more.
 *
 * @example
 * const checkout = createAsyncAction('checkout', workflow(async (cart: Cart, { dispatch }) => {
 *   const quote = await dispatch(price(cart));
 *   return dispatch(pay(quote));
 * }));
 */
export function workflow<
  Returned,
  Params = void,
  State = unknown,
  Extra = unknown,
  Progress = unknown,
>(
  steps: (params: Params, context: WorkflowContext<State, Extra, Progress>) => Returned,
): (params: Params, context: SideEffectContext<State, Extra, Progress>) => Returned {
  assertFunction(steps, 'the argument of workflow');

  function run(params: Params, context: SideEffectContext): unknown {
    const attempt = attemptOf(context);
    if (nesting >= MAX_NESTING) {
      return Promise.resolve().then(() => (attempt?.isOver ? undefined : run(params, context)));
    }
    // An adapter such as `withRecovery` is running it again.
    const isRerun = familiesOf(attempt).some(
      (earlier) => earlier.steps === steps && isOver(earlier),
    );
    if (isRerun) withdrawLeftWrites(attempt as Attempt);
    const family = createFamily(attempt);
    family.steps = steps;
    const supervisor = attempt && supervise(attempt.call.runtime);
    attempt?.call.callers.forEach((caller) => watchSignal(caller, attempt.call));
    if (attempt?.isOver) supervisor?.onClose(attempt);
    // An adapter that brings a signal of its own has read the attempt's, which made `controller`.
    const mayHaveOtherSignal = !attempt || attempt.controller || isWorkflowContext(context);
    if (mayHaveOtherSignal) followSignal(family, context);

    nesting++;
    try {
      const returned = steps(
        params,
        createWorkflowContext(family, context) as WorkflowContext<State, Extra, Progress>,
      );
      if (!isThenable(returned)) return returned;
      const promise = Promise.resolve(returned);
      // With an attempt, the supervisor closes the family of a workflow that succeeds.
      const close = attempt ? undefined : (): void => closeFamily(family, PARENT_ENDED);
      promise.then(close, (error: unknown) => endWithError(family, error));
      return promise;
    } catch (error) {
      endWithError(family, error);
      throw error;
    } finally {
      nesting--;
    }
  }

  return run as (params: Params, context: SideEffectContext<State, Extra, Progress>) => Returned;
}

/** An adapter around the workflow may run it again, so a run that throws is over at once. */
function endWithError(family: Family, error: unknown): void {
  const { attempt } = family;
  const isChildCancelled = rejectionOf(attempt, error) === 'cancelled';
  // Its writes go on. Even if the error is one child's cancellation, nobody cancelled the others.
  if (!isOver(family)) detachWrites(family);
  closeFamily(family, isChildCancelled ? (error as AbortError).reason : PARENT_ENDED);
  if (attempt?.isOver) reportLateError(attempt, error);
}

/** The middleware drops what a stopped attempt throws, but a bug in a `finally` must be heard. */
function reportLateError(attempt: Attempt, error: unknown): void {
  if (rejectionOf(attempt, error) || guarded(() => isCausedByAbort(error, attempt))) return;
  // A workflow around this one will see the same error.
  recordRejection(attempt, error, 'failed');
  const { runtime, definition } = attempt.call;
  runtime.report(error, 'sideEffect', definition.type);
}

/** Clients answer an aborted signal with its reason, or with an error such as axios's `CanceledError`. */
function isCausedByAbort(error: unknown, { abortError }: Attempt): boolean {
  const isAbort = (thrown: Error | undefined): boolean =>
    !!thrown &&
    (thrown === abortError || /abort|cancel/i.test(`${thrown.name} ${thrown.constructor.name}`));
  return isAbort(error as Error) || isAbort((error as { cause?: Error }).cause);
}

/** A wait that rejects once the workflow is over. `begin` starts it, and returns the way to stop it. */
function pause(
  family: Family,
  begin: (resolve: () => void, reject: (error: unknown) => void) => () => void,
): Promise<void> {
  const paused = new Promise<void>((resolve, reject) => {
    const abortError = (): Error => createAbortError(family.type, family.reason ?? PARENT_ENDED);
    if (isOver(family)) return isSpinning(family) ? undefined : reject(abortError());
    const cleanUps = (family.cleanUps ??= new Set());

    function finish(settle: () => void): void {
      cleanUps.delete(giveUp);
      stop();
      settle();
    }

    const giveUp = (): void => finish(() => reject(abortError()));
    const stop = begin(
      () => finish(resolve),
      (error) => finish(() => reject(error)),
    );
    cleanUps.add(giveUp);
  });
  // The loser of a race is awaited by nobody.
  paused.catch(ignore);
  return paused;
}

function delay(family: Family, time: number): Promise<void> {
  check(time, A_TIME, 'the time of delay', 'Pass milliseconds');
  const setTimer = family.attempt?.call.runtime.setTimer ?? setRealTimer;
  return pause(family, (resolve) => setTimer(resolve, time, 'delay', family.type));
}

function until(
  family: Family,
  context: SideEffectContext,
  holds: (state: unknown) => boolean,
): Promise<void> {
  assertFunction(holds, 'the argument of until');
  const holdsNow = (): boolean => synchronous(holds(context.getState()), 'until');
  if (!isOver(family) && holdsNow()) return Promise.resolve();
  return pause(family, (resolve, reject) =>
    addListener(connect(context, 'until'), () => {
      try {
        if (holdsNow()) resolve();
      } catch (error) {
        reject(error);
      }
    }),
  );
}
