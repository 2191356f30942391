import { AN_OBJECT, type Rule } from '../checks/rules.js';

/** An app's own fields in an action's `meta`. */
export type Meta = Record<string, unknown>;

/** `null` is typescript-fsa's way to say "none". */
export const A_META: Rule = (value) => value === null || AN_OBJECT(value);
