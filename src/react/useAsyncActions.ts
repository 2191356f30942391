import { useInsertionEffect, useMemo } from 'react';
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
import type { Bindable, Handles, LooseAction } from '../bindings/handle.js';
import { createComponentBinding, type Inputs } from './componentBinding.js';
import { useAttachment } from './useAttachment.js';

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

/**
 * Binds async actions, or a schema of them, to the react-redux store. The component renders again
 * when one of them changes. The handles and their functions keep their identity.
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

  // The handles last as long as the store, the names and the types do. The rest is read afresh.
  const signature = JSON.stringify(Object.entries(actions).map(([name, { type }]) => [name, type]));
  const binding = useMemo(() => createComponentBinding(store, inputs), [store, signature]);

  useInsertionEffect(binding.beginRender(inputs, useRenderedState(inputs)));
  useAttachment(store, binding);
  return binding.handles;
}
