// Tells the library's own state from the app's, wherever it is mounted. No guess reads or changes it,
// so `withOptimisticUpdates` need not run the guesses again when nothing else has changed.

/** `withOptimisticUpdates` makes a set for each action under a guess. No other action pays for it. */
export const own: { states?: WeakSet<object> | undefined } = {};

/** Each of the library's reducers returns every new state through this. */
export function asOwn<State extends object>(state: State): State {
  own.states?.add(state);
  return state;
}
