// Makes an outbox: its middleware, its reducer and its commands.
import type { MiddlewareAPI } from 'redux';
import { OWNER, type Definition } from '../actions/link.js';
import { check } from '../checks/check.js';
import { A_NAME } from '../checks/rules.js';
import { getOrAdd } from '../getOrAdd.js';
import { addressTo } from './addresses.js';
import { createHandler, type Handler } from './handler.js';
import { createListReducer } from './list.js';
import { checkOutboxOptions, type Outbox, type OutboxOptions } from './options.js';
import { DISCARD, FLUSH, RETRY } from './session.js';

/**
 * Keeps the calls of these actions until the server has answered them, through reloads, crashes and
 * time offline. They are sent one at a time, in order, and at least once.
 *
 * @example
 * const outbox = createOutbox({ actions: [addNote, removeNote] });
 * const middleware = applyMiddleware(outbox.middleware, spudMiddleware);
 */
export function createOutbox(options: OutboxOptions): Outbox {
  const actions = checkOutboxOptions(options);
  // A dynamic middleware runs both stages again whenever its list changes.
  const handlers = new WeakMap<MiddlewareAPI, Handler>();
  let hasWarned = false;

  for (const [type, action] of actions) {
    // Not an error, since a test's store may leave the outbox out on purpose.
    (action as unknown as { [OWNER]: Definition })[OWNER].onUndelivered = () => {
      if (!hasWarned) console.warn(`redux-spud: ${type} is not stored. Add outbox.middleware.`);
      hasWarned = true;
    };
  }

  const command = (type: string) => (id?: string) => {
    if (id === undefined) return addressTo(actions, { type });
    check(id, A_NAME, 'the id of a write');
    return { type, payload: id };
  };
  const reducer = createListReducer(actions);

  return {
    middleware(store) {
      const handle = getOrAdd(handlers, store, () => createHandler(store, actions, options));
      return (next) => (action) => handle(action, next);
    },
    reducer,
    reducerFor: () => reducer as never,
    flush: () => addressTo(actions, { type: FLUSH }),
    retry: command(RETRY),
    discard: command(DISCARD),
  } as Outbox;
}
