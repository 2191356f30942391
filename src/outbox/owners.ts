// Who the owner is, and under which owner a call began.
import { mistake } from '../checks/check.js';
import { guarded } from '../checks/untrusted.js';
import { lineageOf, nextOrder, type Call, type Runtime } from '../middleware/delivery.js';
import { selectConfirmed } from '../optimistic/withOptimisticUpdates.js';
import type { OutboxOptions } from './options.js';

type SelectOwner = OutboxOptions['owner'];

/** The moment at which an owner, or nobody, came to a store. */
export interface Arrival {
  owner: string | undefined;
  /** Calls with a higher `order` began after it. */
  order: number;
  /** The call that changed the owner, and its ancestors. */
  causes: WeakSet<Call>;
}

const select = (selectOwner: SelectOwner, state: unknown): unknown =>
  selectOwner ? selectOwner(selectConfirmed(state)) : '';

export function ownerIn(state: unknown, selectOwner: SelectOwner): string | undefined {
  // What it throws is for the dispatch of a write, and must not break every other action.
  const given = guarded(() => select(selectOwner, state));
  return typeof given === 'string' || Number.isFinite(given) ? String(given) : undefined;
}

/** For a write that is dispatched while the state names no owner. */
export const noOwnerError = (type: string, state: unknown, selectOwner: SelectOwner): Error =>
  mistake(`the owner of the write ${type}`, 'an id', select(selectOwner, state), 'Log in first');

export const arrivalOf = (runtime: Runtime, owner: string | undefined): Arrival => ({
  owner,
  order: nextOrder(runtime),
  causes: new WeakSet(lineageOf(runtime.dispatcher)),
});

/** Among a call and its ancestors, one that began under another owner and did not change the owner. */
export function findCallOfOtherOwner(
  arrivals: Arrival[],
  dispatcher: Call | undefined,
): Call | undefined {
  const [present] = arrivals as [Arrival];
  return lineageOf(dispatcher).find((call) => {
    const ownerThen = arrivals.find(({ order }) => order < call.order)?.owner ?? present.owner;
    return ownerThen !== present.owner && !present.causes.has(call);
  });
}

/**
 * Tells a state that the Redux DevTools have jumped to from the present one, which is the last that
 * an action made. Call `look` before and after each action, and say whether one is being dispatched.
 */
export function watchTimeTravel(getState: () => unknown): {
  look: (isDispatching: boolean) => void;
  /** The DevTools may have worked the state out anew, or an enhancer may have set it. */
  mayBePast: () => boolean;
  isPast: () => boolean;
} {
  const past = new WeakSet();
  let present = getState();
  let lastSeen = present;
  return {
    look(isDispatching) {
      const state = getState();
      if (isDispatching && state !== lastSeen) {
        past.add(Object(present) as object);
        present = state;
      }
      lastSeen = state;
    },
    mayBePast: () => getState() !== present,
    isPast: () => getState() !== present && past.has(getState() as object),
  };
}
