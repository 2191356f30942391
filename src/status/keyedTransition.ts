import type { SpudMeta } from '../actions/shapes.js';
import { IDLE, isWaiting, type StoredState } from './asyncState.js';
import { listKeys, readKey, writeKey, type KeyBuckets } from './keyBuckets.js';
import { stopWaiting, transition, type EventPayload } from './transition.js';

/** What a keyed type stores beside its own state. */
interface KeyFields {
  keys: KeyBuckets;
  waitingKeys: number;
  /** The key whose outcome the type shows. */
  lastKey?: string;
}

export type KeyedState = StoredState & Partial<KeyFields>;

/** Gives a key's next state, or `undefined` to remove the key. */
type Change = (state: StoredState) => StoredState | undefined;

const NO_KEYS: KeyBuckets = {};

function copyKeyFields({ keys = NO_KEYS, waitingKeys = 0 }: KeyedState): KeyFields {
  return { keys, waitingKeys };
}

/** Applies a change to one key, or without a key to all of them. Updates `draft` in place. */
function changeKeys(draft: KeyFields, key: string | undefined, change: Change): void {
  if (key === undefined) {
    for (const [each] of listKeys(draft.keys)) changeKeys(draft, each, change);
    return;
  }
  const stored = readKey(draft.keys, key);
  const next = change(stored ?? IDLE);
  if (next === stored || (!stored && (!next || next === IDLE))) return;
  draft.keys = writeKey(draft.keys, key, next);
  draft.waitingKeys += Number(isWaiting(next)) - Number(isWaiting(stored));
}

function combine(own: StoredState, draft: KeyFields, lastKey: string | undefined): KeyedState {
  const state: KeyedState = { ...own, keys: draft.keys, waitingKeys: draft.waitingKeys };
  if (lastKey !== undefined) state.lastKey = lastKey;
  return state;
}

/** Ends the wait of a type and of all its keys. */
export function stopAllWaiting(state: KeyedState): KeyedState {
  if (!state.keys || !isWaiting(state)) return stopWaiting(state);
  const draft = copyKeyFields(state);
  changeKeys(draft, undefined, stopWaiting);
  return combine(stopWaiting(state), draft, state.lastKey);
}

/** Runs the status machine for an event's key, then for the type as a whole. */
export function keyedTransition(
  state: KeyedState,
  spud: SpudMeta,
  payload: EventPayload | undefined,
): KeyedState {
  const { phase, key, pending } = spud;
  const isReset = phase === 'reset';
  const draft = copyKeyFields(state);

  if (key !== undefined || isReset) {
    changeKeys(draft, key, (current) =>
      isReset && payload?.purge && !isWaiting(current)
        ? undefined
        : transition(current, spud, payload, !!pending),
    );
  }

  // With no call in flight, a key that still waits comes from a saved state.
  if (draft.waitingKeys && (spud.pendingInType ?? pending) === 0) {
    changeKeys(draft, undefined, stopWaiting);
  }

  const resetsAnotherKey = isReset && key !== undefined && key !== state.lastKey;
  const othersInFlight = !!(draft.waitingKeys || pending);
  const own = resetsAnotherKey ? state : transition(state, spud, payload, othersInFlight);
  if (own === state && draft.keys === (state.keys ?? NO_KEYS)) return state;

  const hasOutcome = (phase === 'done' || phase === 'failed') && !spud.stale;
  const lastKey = isReset && payload?.purge && own !== state ? undefined : state.lastKey;
  return combine(own, draft, hasOutcome ? key : lastKey);
}
