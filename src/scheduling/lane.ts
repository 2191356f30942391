import type { Gate } from './gate.js';
import { createList, itemsOf, type List } from './list.js';

/** The calls in flight of one key. Calls without a key share a lane. */
export interface Lane<Call> {
  /** Oldest first. A call stays here until its ending is dispatched. */
  calls: List<Call>;
  size: number;
  /** The order of the newest call that is done or has failed. */
  newestOutcome: number;
  /** For modes that take turns. */
  turns?: Gate<Call>;
  /** Stops the `maxWait` timer, which runs while a stream of calls is delayed. */
  stopMaxWait?: (() => void) | undefined;
}

/** The lanes of one action type. */
export interface Group<Call> {
  lanes: Map<string | undefined, Lane<Call>>;
  /** How many calls are in flight, across keys. */
  size: number;
  /** For `limit`. */
  places?: Gate<Call>;
  /** Of the first action that used the type. */
  identity: unknown;
  hasWarned?: boolean;
}

export function createLane<Call>(): Lane<Call> {
  return { calls: createList(), size: 0, newestOutcome: 0 };
}

function pick<Name, Value>(map: Map<Name, Value>, name: Name | undefined): Value[] {
  if (name === undefined) return [...map.values()];
  const value = map.get(name);
  return value ? [value] : [];
}

/** The calls in flight: all of them, one type's, or one key's. */
export function findCalls<Call>(
  groups: Map<string, Group<Call>>,
  type?: string,
  key?: string,
): Call[] {
  return pick(groups, type)
    .flatMap((group) => pick(group.lanes, key))
    .flatMap((lane) => itemsOf(lane.calls));
}
