import { useImperativeHandle, useInsertionEffect, useMemo, type DependencyList } from 'react';
import { useSelector, useStore } from 'react-redux';
import {
  buildEntry,
  buildSchema,
  type AsyncActionsOf,
  type Schema,
  type SchemaChecks,
  type SchemaHints,
} from '../actions/createAsyncActions.js';
import { isAsyncAction, selectorsFor, type BindOptions } from '../bindings/arguments.js';
import { knownRuntime } from '../bindings/connect.js';
import {
  createHandle,
  type Bindable,
  type BindableStore,
  type Handle,
  type Handles,
  type LooseAction,
  type OutcomePhase,
} from '../bindings/handle.js';
import { runCallback, type Unsubscribe } from '../bindings/listen.js';
import { ignore } from '../checks/untrusted.js';
import type { AsyncState } from '../status/asyncState.js';
import type { AsyncSelectors } from '../status/selectors.js';
import { createCallbackSlots } from './callbackSlots.js';
import { creatorTopic, routerOf } from './eventRouter.js';
import { usePresence, type Presence } from './hookState.js';

/**
 * For code that comes from spud-framework. In new code, use `useAsyncCall` and `useAsyncLoad`.
 *
 * Binds async actions, or a schema of them, to the store. The component renders again when one of
 * them changes. The handles keep their identity, so `memo` and the React Compiler cannot see that.
 *
 * @example
 * const { save } = useAsyncActions({ save: saveBird });
 * save.onSuccess(() => navigate('/birds'));
 * return <button disabled={save.status === 'waiting'} onClick={() => save.start(bird)}>Save</button>;
 */
export function useAsyncActions<const Given extends Schema, Effects, State = unknown>(
  schema: Given & SchemaHints<Effects> & SchemaChecks<Given>,
  options?: BindOptions<State>,
): Handles<AsyncActionsOf<Given>>;
export function useAsyncActions<Actions extends Record<keyof Actions, Bindable>, State = unknown>(
  actions: Actions,
  options?: BindOptions<State>,
): Handles<Actions>;
export function useAsyncActions(given: object, options: BindOptions<never> = {}): object {
  const store = useStore();
  const actions = useMemo(
    () => buildSchema(given, toAction) as Record<string, LooseAction>,
    [given],
  );
  const inputs: Inputs = { given, actions, selectors: selectorsFor(options, 'useAsyncActions') };

  // Only another store, name or action type makes new handles. They read all else from the last render.
  const signature = JSON.stringify(
    Object.entries(actions).map(([name, { type, done, failed }]) => [
      name,
      type,
      creatorTopic(done),
      creatorTopic(failed),
    ]),
  );
  const binding = useMemo(() => createComponentBinding(store, inputs), [store, signature]);

  useInsertionEffect(binding.beginRender(inputs, useRenderedState(inputs)));
  usePresence(binding);
  useLayoutStep(binding.listen, [binding]);
  return binding.handles;
}

/** What one render of a component passes to the hook. */
interface Inputs {
  given: object;
  actions: Record<string, LooseAction>;
  selectors: AsyncSelectors<unknown>;
}

/** An inline entry is rebuilt on each render, so it is known by its type and not by its object. */
function toAction(name: string, entry: unknown): object {
  if (isAsyncAction(entry)) return entry;
  return buildEntry(name, entry, (entry as { type?: unknown } | undefined)?.type);
}

/** The store's state as of the last change to one of these actions. */
function useRenderedState({ actions, selectors: { selectAsyncState } }: Inputs): unknown {
  const list = Object.values(actions);
  return useSelector(
    (state: unknown) => ({ state }),
    (before, after) =>
      list.every(
        (action) =>
          selectAsyncState(before.state, action) === selectAsyncState(after.state, action),
      ),
  ).state;
}

/** The handles of one component, which outlive its renders. */
interface ComponentBinding extends Presence {
  handles: Record<string, Handle>;
  /** Returns the function to call when this render is committed. */
  beginRender: (inputs: Inputs, rendered: unknown) => () => void;
  /** Listens to the store, unless it already does. It may dispatch. */
  listen: () => void;
}

function createComponentBinding(store: BindableStore, initial: Inputs): ComponentBinding {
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

  function hear(name: string, phase: OutcomePhase): Unsubscribe {
    const { runtime, on } = routerOf(store, 'useAsyncActions');
    const creator = getAction(name)[phase];
    const { type } = creator as typeof creator & { type: string };
    return on(creatorTopic(creator), ({ spud: { stale, key }, payload }) => {
      if (stale) return;
      for (const heardKey of new Set([undefined, key])) {
        const callback = slots.get({ name, phase, key: heardKey });
        runCallback(runtime, type, () =>
          callback?.(phase === 'done' ? payload?.result : payload?.error),
        );
      }
    });
  }

  function listen(): void {
    stops ??= names.flatMap((name) => [hear(name, 'done'), hear(name, 'failed')]);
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
    listen,
    arrive() {
      // Connecting to a new store takes a dispatch, so that is left to the layout step.
      if (knownRuntime(store)) listen();
    },
    leave() {
      for (const stop of stops ?? []) stop();
      stops = undefined;
    },
  };
}

/** A layout effect without a cleanup. `useLayoutEffect` itself warns on a React 18 server. */
function useLayoutStep(step: () => unknown, dependencies: DependencyList): void {
  useImperativeHandle(ignore, () => void step(), dependencies);
}
