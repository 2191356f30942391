import { isRequest } from '../../actions/isRequest.js';
import type { AsyncRequest } from '../../actions/shapes.js';
import type { SideEffectContext } from '../../actions/sideEffect.js';
import { assertFunction, checkOptions } from '../../checks/check.js';
import { mistake } from '../../checks/mistake.js';
import { A_FUNCTION } from '../../checks/rules.js';
import { synchronous } from '../../checks/synchronous.js';
import { createAbortError, isAbortError } from '../../errors/interruptions.js';
import { attemptOf } from '../../middleware/context.js';
import type { Attempt, Call } from '../../middleware/records.js';
import { nearest } from '../../supervision/waits.js';
import { awaitRecovery, recoveryOf, startRecovery, type Recover } from './recoveries.js';

export interface RecoveryOptions {
  /** Whether `recover` may cure this error. */
  when: (error: unknown) => boolean;
  /** An async action without params, such as one that refreshes a token. */
  recover: Recover;
}

const dispatchersOf = ({ callers }: Call): Call[] =>
  callers.flatMap(({ origin }) => origin?.call ?? []);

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

  return async (params, typed): Promise<Awaited<Returned>> => {
    const context = typed as SideEffectContext;
    const attempt = attemptOf(context);
    const isOver = (): boolean => attempt?.isOver ?? context.signal?.aborted;
    const recovery = recoveryOf(context, recover);
    const countAtStart = recovery.count;

    if (recovery.running && !isPartOf(attempt, recovery.running.type)) {
      await awaitRecovery(recovery, attempt);
      if (isOver()) throw createAbortError('withRecovery', 'aborted');
    }

    try {
      return await sideEffect(params, typed);
    } catch (error) {
      if (isOver() || isAbortError(error) || !synchronous(when(error), 'when')) throw error;
      const request = requestOf(recover);
      if (isPartOf(attempt, request.meta.spud.type)) throw error;
      if (!recovery.running && recovery.count === countAtStart)
        startRecovery(recovery, request, context);
      const hasSucceeded = (await awaitRecovery(recovery, attempt)) ?? recovery.hasSucceeded;
      if (!hasSucceeded || isOver()) throw error;
      return await sideEffect(params, typed);
    }
  };
}
