// A middleware cannot act between the reducers and the subscribers, but `withOptimisticUpdates` can.
// So the outbox uses it to keep one owner's guesses and list out of a state that names another.
import { buildAction, type SpudAction } from './shapes.js';

/** Gets the new confirmed state. It runs inside the reducer, so it may not dispatch or throw. */
export type FollowUp = (confirmed: unknown) => { type: string } | undefined;

/**
 * By root state. After reducing an action on that state, `withOptimisticUpdates` asks the function.
 * If that gives an action, the reducers get it too, before any subscriber is called.
 *
 * - Set it for `store.getState()` just before `next(action)`. Time travel may ask it again, so it must
 *   give nothing outside of a dispatch.
 * - A later middleware may dispatch while it holds an action. So when a nested action has passed, set
 *   it again for the new state.
 * - It is asked once for each action that is reduced on that very state, and not about its own action.
 * - No middleware, listener or log gets its action, and a store without the wrapper never asks. So
 *   dispatch the same news afterwards as well.
 *
 * @example
 * followUps.set(store.getState(), (confirmed) =>
 *   ownerIn(confirmed) === owner ? undefined : droppingGuesses(LISTED, [], requestIds),
 * );
 */
export const followUps = /* @__PURE__ */ new WeakMap<object, FollowUp>();

/** An action with this type and payload, on which the guesses of these calls go. It may be dispatched too. */
export function droppingGuesses(type: string, payload: unknown, requestIds: string[]): SpudAction {
  return buildAction(type, payload, { type, phase: 'abandoned', dropped: requestIds });
}
