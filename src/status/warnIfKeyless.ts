import { OWNER, type Definition } from '../actions/link.js';

const warned = /* @__PURE__ */ new Set<unknown>();

/** For a reader that asks for keys: an action without `key` would be idle for ever. */
export function warnIfKeyless(action: { type: string }): void {
  const definition = (action as { [OWNER]?: Pick<Definition, 'options' | 'identity'> })[OWNER];
  if (!definition || definition.options.key || warned.has(definition.identity)) return;
  warned.add(definition.identity);
  console.warn(
    `redux-spud: ${action.type} was read by key, but has no keys, so that stays idle. Give it the "key" option, or read it without a key.`,
  );
}
