// Tells the library's own state from the app's, wherever it is mounted. No guess reads or changes it,
// so `withOptimisticUpdates` need not run the guesses again when nothing else has changed.

/** `withOptimisticUpdates` makes the set, so that an app without it does not pay for the marking. */
export const own: { states?: WeakSet<object> } = {};

/** Each of the library's reducers returns every new state through this. */
export function asOwn<State extends object>(state: State): State {
  own.states?.add(state);
  return state;
}
