// Tells the library's own state from the app's, wherever it is mounted. No guess reads or changes it,
// so `withOptimisticUpdates` need not run the guesses again when nothing else has changed.

/** The states that the library's reducers have returned for the present action. */
let ownStates: WeakSet<object> | undefined;

/** Called before each action is reduced. The marks are needed only while a guess shows. */
export function markOwnStates(isNeeded: unknown): void {
  ownStates = isNeeded ? new WeakSet() : undefined;
}

/** Each of the library's reducers returns every new state through this. */
export function asOwn<State extends object>(state: State): State {
  ownStates?.add(state);
  return state;
}

export const isOwn = (state: object): boolean | undefined => ownStates?.has(state);
