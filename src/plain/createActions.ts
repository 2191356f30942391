import { mistake } from '../checks/check.js';
import { isRecord } from '../checks/rules.js';
import { createAction, type PlainCreator } from './createAction.js';
import type { ParamsOf } from './creator.js';

/** A leaf is a function from input to payload, or `null` for an action without one. */
export interface ActionTree {
  readonly [name: string]: ActionTree | ((input: never) => unknown) | null;
}

/** The creators of a tree, each with its path as its type. */
export type CreatorsOf<Tree, Path extends string = ''> = {
  -readonly [Name in keyof Tree & (string | number)]: Tree[Name] extends null
    ? PlainCreator<`${Path}${Name}`>
    : Tree[Name] extends (input: never) => infer Payload
      ? PlainCreator<`${Path}${Name}`, ParamsOf<Tree[Name]>, Payload>
      : CreatorsOf<Tree[Name], `${Path}${Name}.`>;
};

function createGroup(group: unknown, path: string[]): object {
  if (!isRecord(group)) {
    const subject = path.length ? `"${path.join('.')}"` : 'the tree';
    const fix = 'A leaf is a payload function, or null for no payload';
    throw mistake(subject, 'a group of actions', group, fix);
  }
  const entries = Object.entries(group).map(([name, node]): [string, object] => {
    const type = [...path, name].join('.');
    if (name.includes('.'))
      throw mistake('each name', 'free of dots', name, 'Nest a group instead');
    if (node === null) return [name, createAction(type)];
    if (typeof node !== 'function') return [name, createGroup(node, [...path, name])];
    return [name, createAction(type, { payload: node as (input: unknown) => unknown })];
  });
  return Object.fromEntries(entries);
}

/**
 * Defines nested groups of plain actions, named by their path. A group can be used in many places.
 *
 * @example
 * const timer = { start: (minutes: number) => minutes, stop: null };
 * const actions = createActions({ training: { soccer: timer, tennis: timer } });
 * actions.training.soccer.start(90); // { type: 'training.soccer.start', payload: 90 }
 */
export function createActions<Tree extends ActionTree>(tree: Tree): CreatorsOf<Tree> {
  return createGroup(tree, []) as CreatorsOf<Tree>;
}
