// A store may have two outboxes. Their commands and their news of the list have the same types, so each
// such action is addressed to one. An outbox is known by its actions.

/** By action type. */
type Actions = ReadonlyMap<string, unknown>;

const addresses = /* @__PURE__ */ new WeakMap<object, Actions>();

export function addressTo<Action extends object>(actions: Actions, action: Action): Action {
  addresses.set(action, actions);
  return action;
}

/** An action that was copied, or read from a log, is for every outbox. */
export function isAddressedTo(actions: Actions, action: object): boolean {
  const theirs = addresses.get(action) ?? actions;
  return theirs === actions || [...theirs.keys()].some((type) => actions.has(type));
}
