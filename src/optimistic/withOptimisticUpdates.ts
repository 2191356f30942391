// The app's reducer keeps the confirmed state. What the store shows is that, with the guesses on top.
import { spudOf } from '../actions/recognize.js';
import { GUESSES, type Guess, type SpudAction } from '../actions/shapes.js';
import { assertFunction, mistake } from '../checks/check.js';
import { guarded } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import { isPlainObject, keepIdentities, type Fields } from './keepIdentities.js';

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

const NO_GUESSES: Guess[] = [];

/** Only a cache, so that one shown state always gives the same object. */
const confirmedStates = /* @__PURE__ */ new WeakMap<object, Fields>();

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
export function withOptimisticUpdates<State, Action, Preloaded = State>(
  rootReducer: (state: Preloaded, action: Action) => State,
): (state: Preloaded, action: Action) => State;
export function withOptimisticUpdates(rootReducer: RootReducer): RootReducer {
  assertFunction(rootReducer, 'the root reducer');

  function reduce(state: Fields | undefined, action: { type: string }): Fields {
    const next = rootReducer(state, action);
    if (isPlainObject(next)) return next;
    throw mistake('the root state', 'a plain object', next, 'Use combineReducers');
  }

  return (state: ShownState | undefined, action) => {
    const oldGuesses = state?.[GUESSES]?.guesses ?? NO_GUESSES;
    const oldConfirmed = selectConfirmed(state);
    const confirmed = reduce(oldConfirmed, action);
    const guesses = guessesAfter(oldGuesses, action);
    if (!guesses.length) return confirmed;
    if (state && confirmed === oldConfirmed && guesses === oldGuesses) return state;

    let guessed = confirmed;
    // A guess that the reducer throws on is left out, until the next time round.
    for (const { done } of guesses) guessed = guarded(() => reduce(guessed, done)) ?? guessed;
    return show(state ?? {}, guessed, confirmed, guesses);
  };
}

const callOf = ({ done }: Guess): string | undefined => done.meta.spud.requestId;

/** Gives the same list if the action neither starts nor ends an optimistic call. */
function guessesAfter(guesses: Guess[], action: { type: string }): Guess[] {
  const { phase, requestId, guess } = spudOf(action) ?? {};
  if (guesses.length) {
    // A guess in a preloaded state has no call that could end it.
    if (phase === 'clearAll' || action.type.startsWith('@@redux/INIT')) return NO_GUESSES;
    if (phase !== 'started' && phase !== 'progress') {
      const others = guesses.filter((each) => callOf(each) !== requestId);
      if (others.length < guesses.length) guesses = others;
    }
  }
  if (!guess || guesses.some((each) => callOf(each) === callOf(guess))) return guesses;
  return [...guesses, { ...guess, done: asPretend(guess.done) }].sort((a, b) => a.order - b.order);
}

function asPretend(done: SpudAction): SpudAction {
  const { meta } = done;
  return { ...done, meta: { ...meta, optimistic: true, spud: { ...meta.spud, pretend: true } } };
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
  return shown;
}
