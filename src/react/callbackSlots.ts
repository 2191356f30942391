import type { Callback } from '../bindings/handle.js';
import type { Unsubscribe } from '../bindings/listen.js';

/**
 * A component's `onSuccess` and `onError` callbacks, one for each slot. Registering again replaces,
 * which is what makes it safe on every render and in an effect that runs twice.
 */
export interface CallbackSlots {
  set: (slot: string, callback: Callback) => Unsubscribe;
  get: (slot: string) => Callback | undefined;
  /** Returns the function to call when this render is committed. */
  beginRender: () => () => void;
}

interface Registration {
  callback: Callback;
  /** The render that registered it, or `undefined` for an effect or an event handler. */
  render: object | undefined;
}

export function createCallbackSlots(): CallbackSlots {
  const slots = new Map<string, Registration>();
  let currentRender: object | undefined;

  return {
    set(slot, callback) {
      const registration: Registration = { callback, render: currentRender };
      slots.set(slot, registration);
      return () => {
        if (slots.get(slot) === registration) slots.delete(slot);
      };
    },
    get: (slot) => slots.get(slot)?.callback,
    beginRender() {
      const render = (currentRender = {});
      return () => {
        currentRender = undefined;
        // What an earlier render registered and this one did not (an old key, say) is over.
        for (const [slot, registration] of slots) {
          if (registration.render && registration.render !== render) slots.delete(slot);
        }
      };
    },
  };
}
