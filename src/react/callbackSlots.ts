// The callbacks of `useAsyncActions`. A component registers them as it renders, so this file must
// work out which of them a later render has dropped.
import type { Callback, OutcomePhase } from '../bindings/handle.js';
import type { Unsubscribe } from '../bindings/listen.js';
import { isOutsideRender } from './reactVersion.js';

/** Which outcome of which handle a callback hears. */
export interface Slot {
  name: string;
  phase: OutcomePhase;
  key: string | undefined;
}

/**
 * A component's `onSuccess` and `onError` callbacks, one for each slot. Registering again replaces,
 * which is what makes it safe on every render and in an effect that runs twice.
 */
export interface CallbackSlots {
  set: (slot: Slot, callback: Callback) => Unsubscribe;
  get: (slot: Slot) => Callback | undefined;
  /** Must be told of each `forKey`. */
  noteKey: (name: string, key: string) => void;
  /** Takes the hook's first argument. Returns the function to call when this render is committed. */
  beginRender: (argument: unknown) => () => void;
}

interface Registration extends Slot {
  callback: Callback;
  /** The very `keys` of the render that registered it. An effect or an event handler has none. */
  renderKeys: Set<string> | undefined;
}

type Registrations = Map<string, Registration>;

interface Render {
  /** Whether it has the very argument of the render before, as under the React Compiler. */
  isMemoized: boolean;
  /** What it gave to `forKey`. */
  keys: Set<string>;
  /** Its callbacks. They count only from its commit, which a suspended transition puts off. */
  staged: Registrations;
  /** True until the next microtask, by when the component has returned. */
  isOpen: boolean;
}

const idOf = (...parts: unknown[]): string => JSON.stringify(parts);
const slotId = ({ name, phase, key }: Slot): string => idOf(name, phase, key);

/**
 * Whether a callback stays once this render is committed. One that the render left out, such as an
 * old key's, usually goes. But the React Compiler skips a `forKey` and the `onSuccess` after it while
 * both are unchanged, and that callback must stay.
 */
function survives(
  { name, phase, key, renderKeys }: Registration,
  { isMemoized, keys, staged }: Render,
): boolean {
  const isLeftOut = !!renderKeys && renderKeys !== keys;
  if (!isLeftOut) return true;
  const mayBeSkipped = isMemoized && renderKeys.size > 0;
  if (!mayBeSkipped) return false;
  // This render has skipped every `forKey`.
  if (!keys.size) return true;
  if (key === undefined || keys.has(idOf(name, key))) return false;
  const isReplacement = (other: Registration): boolean =>
    other.renderKeys === keys &&
    other.name === name &&
    other.phase === phase &&
    other.key !== undefined;
  return ![...staged.values()].some(isReplacement);
}

export function createCallbackSlots(): CallbackSlots {
  const slots: Registrations = new Map();
  let uncommitted: Render | undefined;
  let lastArgument: unknown;

  // A render that changes nothing is never committed, so `uncommitted` alone does not tell.
  const currentRender = (): Render | undefined => (isOutsideRender() ? undefined : uncommitted);

  function commit(render: Render): void {
    uncommitted = undefined;
    for (const [id, registration] of render.staged) {
      if (survives(registration, render)) slots.set(id, registration);
    }
    for (const [id, registration] of slots) if (!survives(registration, render)) slots.delete(id);
    render.staged.clear();
  }

  return {
    set(slot, callback) {
      const id = slotId(slot);
      const render = currentRender();
      const registration: Registration = { ...slot, callback, renderKeys: render?.keys };
      const target = render?.isOpen ? render.staged : slots;
      target.set(id, registration);
      return () => {
        for (const each of [target, slots]) if (each.get(id) === registration) each.delete(id);
      };
    },
    get: (slot) => slots.get(slotId(slot))?.callback,
    noteKey: (name, key) => void currentRender()?.keys.add(idOf(name, key)),
    beginRender(argument) {
      // StrictMode renders twice, and the second time finds the compiler's cache filled.
      const staged: Registrations = new Map(uncommitted?.isOpen ? uncommitted.staged : []);
      const render: Render = {
        isMemoized: argument === lastArgument,
        keys: new Set(),
        staged,
        isOpen: true,
      };
      lastArgument = argument;
      uncommitted = render;
      void Promise.resolve().then(() => (render.isOpen = false));
      return () => commit(render);
    },
  };
}
