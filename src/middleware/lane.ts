import { createGate, type Gate } from './gate.js';
import { createList, type List } from './list.js';

/** The calls in flight of one key. A type's group of lanes is a lane too, with no calls of its own. */
export interface Lane<Call> {
  /** Oldest first. A call stays here until its ending is dispatched. */
  calls: List<Call>;
  lanes: Lanes<Call>;
  size: number;
  gate: Gate;
  /** The order of the newest call that is done or has failed. */
  newestOutcome: number;
  /** Of the first action that used the type. */
  identity?: unknown;
  hasWarned?: boolean;
}

/** A store's groups by type, or a group's lanes by key. Calls without a key share `undefined`. */
export type Lanes<Call> = Map<string | undefined, Lane<Call>>;

export function laneIn<Call>(lanes: Lanes<Call>, name: string | undefined): Lane<Call> {
  let lane = lanes.get(name);
  if (!lane) {
    lane = { calls: createList(), lanes: new Map(), size: 0, gate: createGate(), newestOutcome: 0 };
    lanes.set(name, lane);
  }
  return lane;
}

/** The calls in flight: all of them, one type's, or one key's. */
export function findCalls<Call>(lanes: Lanes<Call>, name?: string, innerName?: string): Call[] {
  const matching = name === undefined ? [...lanes.values()] : [lanes.get(name)];
  return matching.flatMap((lane) => {
    const calls = lane ? findCalls(lane.lanes, innerName) : [];
    for (let node = lane?.calls.next; node?.item; node = node.next) calls.push(node.item);
    return calls;
  });
}
