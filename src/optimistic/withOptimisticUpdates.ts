// The app's reducer keeps the confirmed state. What the store shows is that, with the guesses on top.
import { followUps } from '../actions/followUps.js';
import { markOwnStates } from '../actions/ownState.js';
import { spudOf } from '../actions/recognize.js';
import { GUESSES, type Guess } from '../actions/shapes.js';
import { check, mistake } from '../checks/check.js';
import { A_FUNCTION } from '../checks/rules.js';
import { guarded } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import { guessesAfter } from './guessList.js';
import { isPlainObject, withOwnState } from './headStart.js';
import { keepIdentities, type Fields } from './keepIdentities.js';
import { createWarner } from './warning.js';

/** What is kept under `GUESSES`. Apps may have saved it, so its form must keep opening. */
interface Bookkeeping {
  /** Oldest first, each with its `done` marked as pretend. */
  guesses: Guess[];
  /** The confirmed value of each root key that shows something else. */
  confirmed: Fields;
  /** The root keys that have a value only because of a guess. */
  added: string[];
}

type ShownState = Fields & { [GUESSES]?: Bookkeeping };

type RootReducer = (state: Fields | undefined, action: { type: string }) => Fields;

/**
 * A reducer without its members, such as `inject`. Were this a plain function type, TypeScript would
 * infer it too late, and `configureStore` with a `middleware` callback would lose the state's type.
 */
type SignatureOf<Root> = Root extends (...args: infer Args) => infer State
  ? (...args: Args) => State
  : never;

/** Only a cache, so that one shown state always gives the same object. */
const confirmedStates = /* @__PURE__ */ new WeakMap<object, Fields>();

/** The states with guesses that were made here, and not loaded. */
const shownStates = /* @__PURE__ */ new WeakSet<object>();

/**
 * The state without the guesses of optimistic calls. It is what an app should save.
 *
 * @example
 * localStorage.setItem('notes', JSON.stringify(selectConfirmed(store.getState()).notes));
 */
export function selectConfirmed<State>(state: State): State {
  if (!(state as ShownState | undefined)?.[GUESSES]) return state;
  return getOrAdd(confirmedStates, state as object, () => {
    const { [GUESSES]: bookkeeping, ...shown } = state as Required<ShownState>;
    for (const key of bookkeeping.added) delete shown[key];
    return { ...shown, ...bookkeeping.confirmed };
  }) as State;
}

/**
 * Wraps the root reducer, so that a call with the `optimistic` option shows its change at once.
 *
 * @example
 * const store = configureStore({ reducer: withOptimisticUpdates(rootReducer), middleware });
 */
export function withOptimisticUpdates<Root extends (state: never, action: never) => object>(
  rootReducer: Root,
): SignatureOf<Root>;
export function withOptimisticUpdates(rootReducer: RootReducer): unknown {
  check(rootReducer, A_FUNCTION, 'the root reducer', 'Use combineReducers');

  function reduce(state: Fields | undefined, action: { type: string }): Fields {
    const next = rootReducer(state, action);
    if (isPlainObject(next)) return next;
    throw mistake('the root state', 'a plain object', next, 'Use combineReducers');
  }

  const warn = createWarner();

  return (state: ShownState | undefined, action: { type: string }): ShownState => {
    const previous = state ?? {};
    const oldGuesses = previous[GUESSES]?.guesses ?? [];
    const oldConfirmed = selectConfirmed(state);
    markOwnStates(previous[GUESSES]);
    const spud = spudOf(action);
    let confirmed = reduce(oldConfirmed, spud?.ending ?? action);
    let guesses = isPreloaded(previous, action) ? [] : guessesAfter(oldGuesses, spud);
    const followUp = followUps.get(previous)?.(confirmed);
    if (followUp) {
      confirmed = reduce(confirmed, followUp);
      guesses = guessesAfter(guesses, spudOf(followUp));
    }
    if (!guesses.length) return confirmed;
    if (confirmed === oldConfirmed && guesses === oldGuesses) return previous;

    const isOnlyAdding = oldGuesses.every((guess, index) => guess === guesses[index]);
    const headStart =
      isOnlyAdding &&
      guarded(() => withOwnState(visibleIn(previous), oldConfirmed as Fields, confirmed));
    let guessed = headStart || confirmed;
    for (const guess of guesses.slice(headStart ? oldGuesses.length : 0)) {
      try {
        guessed = reduce(guessed, guess.done);
      } catch (error) {
        // The guess is left out until the confirmed state changes. Only a new guess gets a warning:
        // an older one may throw for a good reason, as when its row has been deleted.
        if (!oldGuesses.includes(guess)) warn(guess.done, error, (done) => reduce(guessed, done));
      }
    }
    // If only new guesses have run, no object was made a second time, so none needs swapping back.
    const ranOnlyNewGuesses = headStart && guesses !== oldGuesses;
    return show(ranOnlyNewGuesses ? guessed : previous, guessed, confirmed, guesses);
  };
}

/** A copy without the bookkeeping. */
function visibleIn(state: ShownState): Fields {
  const visible = { ...state };
  delete visible[GUESSES];
  return visible;
}

/**
 * A guess from a preloaded state has no call that could end it. The DevTools have an INIT of their
 * own, which they also run on a state that they have committed while its calls go on.
 */
function isPreloaded(state: Fields, { type }: { type: string }): boolean {
  return type === '@@INIT' ? !shownStates.has(state) : String(type).startsWith('@@redux/INIT');
}

/** The new root state: `guessed`, with the old identities and the way back to `confirmed`. */
function show(previous: Fields, guessed: Fields, confirmed: Fields, guesses: Guess[]): ShownState {
  const oldConfirmed = selectConfirmed(previous);
  const bookkeeping: Bookkeeping = { guesses, confirmed: {}, added: [] };
  const shown: ShownState = { ...guessed, [GUESSES]: bookkeeping };
  for (const key of Object.keys({ ...confirmed, ...guessed })) {
    // A slice that no guess has touched stays the reducer's own.
    if (guessed[key] === confirmed[key] && previous[key] === oldConfirmed[key]) continue;
    if (key in guessed) shown[key] = keepIdentities(previous[key], guessed[key]);
    if (shown[key] === confirmed[key]) continue;
    if (confirmed[key] === undefined) bookkeeping.added.push(key);
    else bookkeeping.confirmed[key] = confirmed[key];
  }
  confirmedStates.set(shown, confirmed);
  shownStates.add(shown);
  return shown;
}
