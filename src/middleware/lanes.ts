// Where the calls in flight are kept: in a group for each type, and a lane for each key.
import type { Definition } from '../actions/link.js';
import { getOrAdd } from '../getOrAdd.js';
import { append, createGate, createList, remove } from './gate.js';
import type { Call, Group, Lane, Runtime } from './runtime.js';

export function groupFor({ groups }: Runtime, { type, identity }: Definition): Group {
  const group = getOrAdd<string, Group>(groups, type, () => ({
    lanes: new Map(),
    places: createGate(),
    size: 0,
    identity,
  }));
  // Not an error, because a hot reload looks the same.
  if (group.identity !== identity && !group.hasWarned) {
    group.hasWarned = true;
    console.warn(
      `redux-spud: two async actions have the type ${type}. Unless this is a hot reload, rename one.`,
    );
  }
  return group;
}

export function laneFor({ lanes }: Group, key: string | undefined): Lane {
  return getOrAdd(lanes, key, () => ({ calls: createList<Call>(), size: 0, newestOutcome: 0 }));
}

export function enterLane(call: Call): void {
  const { group, lane } = call;
  call.node = append(lane.calls, call);
  lane.size++;
  group.size++;
}

export function leaveLane(call: Call): void {
  const { group, lane, key } = call;
  remove(call.node);
  call.node = undefined;
  stopUnneededMaxWait(lane);
  group.size--;
  // A type without keys has one lane, which is kept for its next call.
  if (!--lane.size && key !== undefined) group.lanes.delete(key);
}

/** The newest call of a lane, unless it is ending. */
export function newestIn(lane: Lane | undefined): Call | undefined {
  const call = lane?.calls.previous.item;
  return call?.ending ? undefined : call;
}

/** The `maxWait` timer runs for as long as the lane's newest call is in its debounce. */
export function stopUnneededMaxWait(lane: Lane): void {
  if (newestIn(lane)?.stage === 'delayed') return;
  lane.stopMaxWait?.();
  lane.stopMaxWait = undefined;
}

function oneOrAll<Name, Value>(map: Map<Name, Value>, name: Name | undefined): Iterable<Value> {
  if (name === undefined) return map.values();
  return map.has(name) ? [map.get(name) as Value] : [];
}

/** The calls in flight: all of them, one type's, or one key's. */
export function findCalls(groups: Map<string, Group>, type?: string, key?: string): Call[] {
  const calls: Call[] = [];
  for (const group of oneOrAll(groups, type)) {
    for (const lane of oneOrAll(group.lanes, key)) {
      for (let node = lane.calls.next; node.item; node = node.next) calls.push(node.item);
    }
  }
  return calls;
}
