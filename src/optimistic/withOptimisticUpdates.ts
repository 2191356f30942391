// The app's reducer keeps the confirmed state. What the store shows is that, with the guesses on top.
import { followUps } from '../actions/followUps.js';
import { spudOf } from '../actions/recognize.js';
import { GUESSES, type Guess, type Phase } from '../actions/shapes.js';
import { check, mistake } from '../checks/check.js';
import { A_FUNCTION, isRecord } from '../checks/rules.js';
import { guarded, isPlainData } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import { hasSameFields, keepIdentities, type Fields } from './keepIdentities.js';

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
    if (isRecord(next) && isPlainData(next)) return next;
    throw mistake('the root state', 'a plain object', next, 'Use combineReducers');
  }

  return (state: ShownState | undefined, action: { type: string }): ShownState => {
    const previous = state ?? {};
    const oldGuesses = previous[GUESSES]?.guesses ?? [];
    const oldConfirmed = selectConfirmed(state);
    action = spudOf(action)?.ending ?? action;
    let confirmed = reduce(oldConfirmed, action);
    let guesses = guessesAfter(oldGuesses, action);
    const followUp = followUps.get(previous)?.(confirmed);
    if (followUp) {
      confirmed = reduce(confirmed, followUp);
      guesses = guessesAfter(guesses, followUp);
    }
    if (!guesses.length) return confirmed;
    if (confirmed === oldConfirmed && guesses === oldGuesses) return previous;

    const isOnlyAdding = oldGuesses.every((guess, index) => guess === guesses[index]);
    const headStart = isOnlyAdding && withNewStatus(previous, confirmed);
    let guessed = headStart || confirmed;
    for (const { done } of guesses.slice(headStart ? oldGuesses.length : 0)) {
      // A guess that the reducer throws on is left out, until the confirmed state changes.
      guessed = guarded(() => reduce(guessed, done)) ?? guessed;
    }
    return show(previous, guessed, confirmed, guesses);
  };
}

/**
 * What was shown, brought up to date, if only the status has changed. Every start changes the status,
 * so without this an outbox that reopens with 1,000 writes would run half a million guesses.
 */
function withNewStatus(previous: ShownState, confirmed: Fields): Fields | undefined {
  const oldConfirmed = selectConfirmed(previous);
  const { asyncStatus } = confirmed;
  // A guess has changed it, so it is some slice of the app's own.
  if (previous.asyncStatus !== oldConfirmed.asyncStatus) return undefined;
  if (!hasSameFields({ ...oldConfirmed, asyncStatus }, confirmed)) return undefined;
  const shown: ShownState = { ...previous, asyncStatus };
  delete shown[GUESSES];
  return shown;
}

const ENDINGS: (Phase | undefined)[] = ['done', 'failed', 'cancelled', 'abandoned'];

const callOf = ({ done }: Guess): string | undefined => done.meta.spud.requestId;

/** Gives the same list if the action neither starts nor ends an optimistic call. */
function guessesAfter(guesses: Guess[], action: { type: string }): Guess[] {
  const { phase, requestId, guess, dropped } = spudOf(action) ?? {};
  // A guess from a preloaded state, or from a replayed log, has no call that could end it.
  if (phase === 'clearAll' || String(action.type).startsWith('@@redux/INIT')) return [];
  if (dropped) guesses = guesses.filter((each) => !dropped.includes(callOf(each) as string));
  const others = guesses.filter((each) => callOf(each) !== requestId);
  if (others.length < guesses.length && ENDINGS.includes(phase)) guesses = others;
  if (!guess || guesses.some((each) => callOf(each) === callOf(guess))) return guesses;
  return [...guesses, asPretend(guess)].sort((a, b) => a.order - b.order);
}

function asPretend({ order, done }: Guess): Guess {
  const spud = { ...done.meta.spud, pretend: true } as const;
  return { order, done: { ...done, meta: { ...done.meta, optimistic: true, spud } } };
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
