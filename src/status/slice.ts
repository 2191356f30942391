// Reading and writing the object that holds a state for each type. Every event copies it.
import { guarded } from '../checks/untrusted.js';
import { IDLE, type AsyncStatusState, type StoredState } from './asyncState.js';

export function stateOfType(slice: AsyncStatusState, type: string): StoredState {
  const state = slice[type];
  // `constructor` and `__proto__` are ordinary types. What a slice inherits for them has no status.
  return state?.status ? state : IDLE;
}

/**
 * Each type's state is frozen, shallowly: Redux Toolkit's mutation check stops at a frozen object,
 * and so never walks a result. Built this way, the slice is also in the form that V8 copies fast.
 */
export function buildSlice(states: [string, StoredState][]): AsyncStatusState {
  for (const [, state] of states) Object.freeze(state);
  return Object.fromEntries(states) as AsyncStatusState;
}

/**
 * With 200 types, `Object.assign` is 20 times as fast as a loop on Node 24, and half as fast on
 * Node 20 and 22. To tell them apart, this tries a regular expression that only newer engines accept.
 */
const HAS_FAST_ASSIGN = /* @__PURE__ */ guarded(() => RegExp('(?<a>)|(?<a>)'));

/** A copy of the slice, in which `type` has gone from `current` to `next`. */
export function withState(
  slice: AsyncStatusState,
  type: string,
  current: StoredState,
  next: StoredState,
): AsyncStatusState {
  // A new type, or a slice from JSON, needs building anew. A copy would lose the type `__proto__`.
  if (current === IDLE || !Object.isFrozen(current) || slice.__proto__?.status) {
    return buildSlice([...Object.entries(slice), [type, next]]);
  }
  const copy: Record<string, StoredState | undefined> = {};
  if (HAS_FAST_ASSIGN) Object.assign(copy, slice);
  else for (const name of Object.keys(slice)) copy[name] = slice[name];
  copy[type] = Object.freeze(next);
  return copy as AsyncStatusState;
}
