/** An app's own fields in an action's `meta`. */
export type Meta = Record<string, unknown>;
