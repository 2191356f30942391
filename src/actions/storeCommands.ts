import { withType, type Creator } from '../plain/creator.js';
import { buildAction, type SpudAction } from './shapes.js';

/** The creator of an action that concerns every async action in a store. */
export type StoreCommand<Name extends 'cancelAll' | 'clearAll'> = Creator<
  SpudAction<`@@redux-spud/${Name}`, undefined, Name>,
  []
>;

function storeCommand<Name extends 'cancelAll' | 'clearAll'>(phase: Name): StoreCommand<Name> {
  const type = `@@redux-spud/${phase}`;
  const create = (): SpudAction => buildAction(type, undefined, { type, phase });
  return withType(create, type) as StoreCommand<Name>;
}

/**
 * Cancels every call in flight. That also deletes an outbox's unsent writes, which `clearAll` keeps.
 *
 * @example
 * store.dispatch(cancelAll());
 */
export const cancelAll: StoreCommand<'cancelAll'> = /* @__PURE__ */ storeCommand('cancelAll');

/**
 * For log-out: cancels every call, then empties the status state. No late result refills it.
 * An outbox keeps its unsent writes.
 *
 * @example
 * store.dispatch(clearAll());
 */
export const clearAll: StoreCommand<'clearAll'> = /* @__PURE__ */ storeCommand('clearAll');
