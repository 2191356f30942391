import type { ContextDispatch, SideEffectContext } from '../actions/sideEffect.js';
import { connect } from '../bindings/connect.js';
import { isWorkflowContext } from '../bindings/listen.js';
import { addListener } from '../bindings/listenerHub.js';
import { assertFunction, check, synchronous } from '../checks/check.js';
import { A_TIME } from '../checks/rules.js';
import { ignore, isThenable } from '../checks/untrusted.js';
import {
  createAbortError,
  isAbortError,
  toReason,
  type AbortError,
} from '../errors/interruptions.js';
import { attemptOf } from '../middleware/attempt.js';
import type { Family } from '../middleware/runtime.js';
import { onAbort, signalOf, withSignal } from '../middleware/signals.js';
import { setRealTimer } from '../middleware/spudMiddleware.js';
import {
  abortErrorOf,
  closeFamily,
  createChildDispatch,
  createFamily,
  PARENT_ENDED,
  rejectionOf,
} from './family.js';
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
    // Reading `signal` would make it.
    if (name !== 'signal') fields[name] = context[name as keyof SideEffectContext];
  }
  fields.signal = undefined;
  fields.dispatchDetached ??= context.dispatch;
  fields.dispatch = createChildDispatch(family, context);
  fields.delay = delay.bind(undefined, family);
  fields.until = until.bind(undefined, family, context);
  return withSignal(fields, () => {
    if (family.reason !== undefined) abortErrorOf(family);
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
 * Makes a side effect whose steps belong to it. A request that it dispatches starts a child, and
 * nothing outlives the attempt: children are cancelled, and its `dispatch` then does nothing.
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
    const family = createFamily(attempt);
    const supervisor = attempt && supervise(attempt.call.runtime);
    if (attempt?.isOver) supervisor?.onClose(attempt);
    // While the attempt's own signal is unread, no adapter can have made another from it.
    if (!attempt || attempt.controller || isWorkflowContext(context)) followSignal(family, context);

    const close = (): void => closeFamily(family, PARENT_ENDED);
    // An adapter around this one may run it again, so a run that fails ends at once.
    const closeOnError = (error: unknown): void =>
      closeFamily(
        family,
        rejectionOf(attempt, error) === 'cancelled' ? (error as AbortError).reason : PARENT_ENDED,
      );

    nesting++;
    try {
      const returned = steps(
        params,
        createWorkflowContext(family, context) as WorkflowContext<State, Extra, Progress>,
      );
      if (!isThenable(returned)) return returned;
      const promise = Promise.resolve(returned);
      promise.then(attempt ? undefined : close, closeOnError);
      return promise;
    } catch (error) {
      closeOnError(error);
      throw error;
    } finally {
      nesting--;
    }
  }

  return run as (params: Params, context: SideEffectContext<State, Extra, Progress>) => Returned;
}

/** A wait that rejects once the workflow is over. `begin` starts it, and returns the way to stop it. */
function pause(
  family: Family,
  begin: (resolve: () => void, reject: (error: unknown) => void) => () => void,
): Promise<void> {
  const paused = new Promise<void>((resolve, reject) => {
    const over = (): Error => createAbortError(family.type, family.reason ?? PARENT_ENDED);
    if (family.reason !== undefined) return reject(over());
    const cleanUps = (family.cleanUps ??= new Set());

    function finish(settle: () => void): void {
      cleanUps.delete(giveUp);
      stop();
      settle();
    }

    const giveUp = (): void => finish(() => reject(over()));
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
  if (family.reason === undefined && holdsNow()) return Promise.resolve();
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
