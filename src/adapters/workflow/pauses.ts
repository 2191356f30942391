import type { SideEffectContext } from '../../actions/sideEffect.js';
import { connect } from '../../bindings/connect.js';
import { addListener } from '../../bindings/listenerHub.js';
import { assertFunction, check } from '../../checks/check.js';
import { ignore } from '../../checks/guarded.js';
import { A_TIME } from '../../checks/rules.js';
import { synchronous } from '../../checks/synchronous.js';
import { createAbortError } from '../../errors/interruptions.js';
import { setRealTimer } from '../../middleware/host.js';
import { PARENT_ENDED, type Family } from '../../supervision/family.js';

/** Resolves when `begin` says so, and rejects once the workflow is over. Either way it then stops. */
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

export function delay(family: Family, time: number): Promise<void> {
  check(time, A_TIME, 'the time of delay', 'Pass milliseconds');
  const setTimer = family.attempt?.call.runtime.setTimer ?? setRealTimer;
  return pause(family, (resolve) => setTimer(resolve, time, 'delay', family.type));
}

export function until(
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
