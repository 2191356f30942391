import { assertType, checkOptions, mistake } from '../checks/check.js';
import { isRecord } from '../checks/rules.js';
import type { SerializedError } from '../errors/serializeError.js';
import type { ParamsOf } from '../plain/creator.js';
import { buildAsyncAction } from './asyncAction.js';
import type { InferredAsyncAction } from './createAsyncAction.js';
import { DEFAULT_SUFFIXES, type DefaultSuffixes } from './lifecycle.js';
import type { Definition } from './link.js';
import { OPTION_RULES, type AnyGuess, type AsyncActionOptions, type GuessFor } from './options.js';
import type { AnySideEffect } from './sideEffect.js';

/** One async action in a schema: the arguments of `createAsyncAction` as one object. */
export interface SchemaEntry {
  type: string;
  sideEffect: AnySideEffect;
}

export type Schema = Record<string, SchemaEntry>;

/** Gives each entry's options the params and the result of its side effect. */
export type SchemaHints<Effects> = {
  [Name in keyof Effects]: { type: string; sideEffect: Effects[Name] } & AsyncActionOptions<
    ParamsOf<Effects[Name]>,
    unknown,
    boolean,
    unknown,
    unknown,
    unknown,
    GuessFor<Effects[Name]> & AnyGuess
  >;
};

/** Refuses unknown options. Listing the known ones keeps an entry that uses an adapter valid. */
export type SchemaChecks<Given extends Schema> = {
  [Name in keyof Given]: {
    [Option in keyof Given[Name]]: Option extends keyof SchemaEntry
      ? unknown
      : Option extends keyof AsyncActionOptions
        ? unknown
        : never;
  } & { [Option in keyof AsyncActionOptions]?: unknown };
};

/** The async actions that a schema describes. */
export type AsyncActionsOf<Given extends Schema> = {
  -readonly [Name in keyof Given]: InferredAsyncAction<
    Given[Name]['type'],
    Given[Name]['sideEffect'],
    Given[Name] extends { mapError: (thrown: never) => infer Failure } ? Failure : SerializedError,
    Given[Name] extends { keepData: infer KeepData } ? KeepData : true,
    DefaultSuffixes,
    Given[Name] extends { mapParams: (params: never) => infer Carried } ? Carried : never
  >;
};

/** Builds the action of one entry. Entries with the same `identity` count as one action. */
export function buildEntry(name: string, entry: unknown, identity?: unknown): object {
  if (!isRecord(entry)) {
    throw mistake(`schema entry "${name}"`, 'an object', entry, 'Write { type, sideEffect }');
  }
  const { type, sideEffect, ...options } = entry as Pick<Definition, 'type' | 'sideEffect'>;
  assertType(type);
  checkOptions(options, OPTION_RULES, type);
  return buildAsyncAction(type, sideEffect, options, DEFAULT_SUFFIXES, identity);
}

/** Builds every entry, and refuses a type that two of them have. */
export function buildSchema(schema: unknown, build: typeof buildEntry): Record<string, object> {
  if (!isRecord(schema)) {
    throw mistake('the schema', 'an object', schema, 'Write { name: { type, sideEffect } }');
  }
  const names = new Map<string, string>();
  const entries = Object.entries(schema).map(([name, entry]): [string, object] => {
    const action = build(name, entry);
    const { type } = action as { type: string };
    const other = names.get(type);
    if (other !== undefined) {
      throw mistake(`the type of "${name}"`, 'unique', type, `"${other}" has it too: rename one`);
    }
    names.set(type, name);
    return [name, action];
  });
  return Object.fromEntries(entries);
}

/**
 * Defines several async actions at once.
 *
 * @example
 * const birds = createAsyncActions({
 *   search: { type: 'birds/search', sideEffect: api.search, concurrency: 'latest' },
 *   save: { type: 'birds/save', sideEffect: api.save, key: (bird) => bird.id },
 * });
 */
export function createAsyncActions<const Given extends Schema, Effects>(
  schema: Given & SchemaHints<Effects> & SchemaChecks<Given>,
): AsyncActionsOf<Given> {
  return buildSchema(schema, buildEntry) as AsyncActionsOf<Given>;
}
