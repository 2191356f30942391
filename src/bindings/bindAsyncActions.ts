import type { SpudAction } from '../actions/shapes.js';
import { mistake } from '../checks/check.js';
import { isRecord } from '../checks/rules.js';
import type { AsyncState, AsyncStatus } from '../status/asyncState.js';
import type { AsyncSelectors } from '../status/selectors.js';
import { assertAsyncAction, selectorsFor, type BindOptions } from './arguments.js';
import {
  createHandle,
  isOutcome,
  resultOrErrorOf,
  type Bindable,
  type BindableStore,
  type Handle,
  type Handles,
  type LooseAction,
} from './handle.js';
import { listen } from './listen.js';

function bind(
  store: BindableStore,
  action: LooseAction,
  selectors: AsyncSelectors<unknown>,
): Handle {
  return createHandle({
    store,
    getAction: () => action,
    readState: (key) => selectors.selectAsyncState(store.getState(), action, key) as AsyncState,
    hear: (phase, key, callback) =>
      listen(
        store,
        (event: unknown): event is SpudAction => isOutcome(event, action, phase),
        (event) =>
          (key === undefined || key === event.meta.spud.key) &&
          callback(resultOrErrorOf(event, phase)),
      ),
  });
}

/**
 * Binds async actions to a store, for a script or any UI.
 *
 * @example
 * const { search } = bindAsyncActions(store, { search: searchBirds });
 * search.subscribe((state) => render(state));
 * await search.start('wren');
 */
export function bindAsyncActions<State, Actions extends Record<keyof Actions, Bindable>>(
  store: BindableStore<State>,
  actions: Actions,
  options: BindOptions<State> = {},
): Handles<Actions> {
  if (!isRecord(store) || typeof store.subscribe !== 'function') {
    throw mistake('the first argument of bindAsyncActions', 'a store', store, 'Pass the store');
  }
  if (!isRecord(actions)) {
    throw mistake('the actions', 'a record', actions, 'Write { name: action }');
  }
  const selectors = selectorsFor(options, 'bindAsyncActions');
  const entries = Object.entries(actions).map(([name, action]): [string, Handle] => {
    assertAsyncAction(action, `"${name}"`);
    return [name, bind(store, action, selectors)];
  });
  return Object.fromEntries(entries) as Handles<Actions>;
}

/**
 * Whether any handle in an array or a record is waiting.
 *
 * @example
 * spinner.hidden = !isLoading(handles);
 */
export function isLoading(
  handles:
    readonly { status: AsyncStatus }[] | Readonly<Record<string, { readonly status: AsyncStatus }>>,
): boolean {
  const list: unknown[] = Object.values(Object(handles) as object);
  if (Object(handles) !== handles || !list.every((handle) => isRecord(handle) && handle.status)) {
    throw mistake('the handles', 'an array or a record', handles, 'Write [handle] for one');
  }
  return (list as Handle[]).some((handle) => handle.status === 'waiting');
}
