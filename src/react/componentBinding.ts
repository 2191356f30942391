import type { SpudAction } from '../actions/shapes.js';
import {
  createHandle,
  isOutcome,
  valueOf,
  type BindableStore,
  type Handle,
  type LooseAction,
  type OutcomePhase,
} from '../bindings/handle.js';
import { listen, type Unsubscribe } from '../bindings/listen.js';
import type { AsyncState } from '../status/asyncState.js';
import type { AsyncSelectors } from '../status/selectors.js';
import { createCallbackSlots } from './callbackSlots.js';
import type { Attachable } from './useAttachment.js';

/** What one render of a component passes to the hook. */
export interface Inputs {
  given: object;
  actions: Record<string, LooseAction>;
  selectors: AsyncSelectors<unknown>;
}

/** The handles of one component, which outlive its renders. */
export interface ComponentBinding extends Attachable {
  handles: Record<string, Handle>;
  /** Returns the function to call when this render is committed. */
  beginRender: (inputs: Inputs, rendered: unknown) => () => void;
}

export function createComponentBinding(store: BindableStore, initial: Inputs): ComponentBinding {
  const slots = createCallbackSlots();
  const names = Object.keys(initial.actions);
  let inputs = initial;
  let stops: Unsubscribe[] | undefined;
  // Hydration must read the server's state, which the store may have left behind.
  let firstRendered: unknown;
  let isMounted = false;

  const getAction = (name: string): LooseAction => inputs.actions[name] as LooseAction;

  function bind(name: string): Handle {
    return createHandle({
      store,
      keyed: new Map(),
      getAction: () => getAction(name),
      readState(key) {
        const state = isMounted ? store.getState() : firstRendered;
        return inputs.selectors.selectAsyncState(state, getAction(name), key) as AsyncState;
      },
      hear: (phase, key, callback) => slots.set({ name, phase, key }, callback),
      onKey: (key) => slots.noteKey(name, key),
    });
  }

  /** Two listeners, so that a callback that throws does not silence the other. */
  function hear(name: string, phase: OutcomePhase): Unsubscribe[] {
    const matches = (event: unknown): event is SpudAction =>
      isOutcome(event, getAction(name), phase);
    const call = (event: SpudAction, key?: string): unknown =>
      slots.get({ name, phase, key })?.(valueOf(event, phase));
    return [
      listen(store, matches, (event) => call(event)),
      listen(store, matches, (event) => {
        const { key } = event.meta.spud;
        return key !== undefined && call(event, key);
      }),
    ];
  }

  return {
    handles: Object.fromEntries(names.map((name) => [name, bind(name)])),
    beginRender(next, rendered) {
      if (!isMounted) firstRendered = rendered;
      const commitSlots = slots.beginRender(next.given);
      return () => {
        inputs = next;
        isMounted = true;
        firstRendered = undefined;
        commitSlots();
      };
    },
    attach() {
      stops ??= names.flatMap((name) => [...hear(name, 'done'), ...hear(name, 'failed')]);
    },
    detach() {
      for (const stop of stops ?? []) stop();
      stops = undefined;
    },
  };
}
