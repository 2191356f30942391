// Which guesses show after an action.
import type { Guess, Phase, SpudMeta } from '../actions/shapes.js';

const ENDINGS: (Phase | undefined)[] = ['done', 'failed', 'cancelled', 'abandoned'];

const callOf = ({ done }: Guess): string | undefined => done.meta.spud.requestId;

/** Gives the same list if the action neither starts nor ends an optimistic call. */
export function guessesAfter(
  guesses: Guess[],
  { phase, requestId, guess, dropped }: Partial<SpudMeta> = {},
): Guess[] {
  // A guess from a replayed log has no call that could end it.
  if (phase === 'clearAll') return [];
  if (guesses.length && ENDINGS.includes(phase)) {
    const ended = new Set<unknown>(dropped).add(requestId);
    const others = guesses.filter((each) => !ended.has(callOf(each)));
    if (others.length < guesses.length) guesses = others;
  }
  if (!guess) return guesses;
  const added = [...guesses, asPretend(guess)];
  // Nearly every guess is the newest, and needs no search.
  if (guess.order > (guesses[guesses.length - 1]?.order ?? 0)) return added;
  if (guesses.some((each) => callOf(each) === callOf(guess))) return guesses;
  return added.sort((a, b) => a.order - b.order);
}

function asPretend({ order, done }: Guess): Guess {
  const spud = { ...done.meta.spud, pretend: true } as const;
  return { order, done: { ...done, meta: { ...done.meta, optimistic: true, spud } } };
}
