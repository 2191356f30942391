import type { Definition } from '../actions/link.js';
import type { Call, Group, Lane } from './call.js';
import { append, createList, first, remove, toArray } from './list.js';
import { hasPlace, waitsForTurn } from './policies.js';
import type { Runtime } from './runtime.js';

export function groupFor({ groups }: Runtime, { type, identity }: Definition): Group {
  let group = groups.get(type);
  if (!group) {
    group = {
      identity,
      warned: false,
      lanes: new Map(),
      inFlight: 0,
      running: 0,
      line: createList(),
      isAdvancing: false,
    };
    groups.set(type, group);
  }
  // Not an error, because a hot reload looks the same.
  if (group.identity !== identity && !group.warned) {
    group.warned = true;
    console.warn(
      `redux-spud: two async actions have the type ${type}, and share one status. Unless this is a hot reload, rename one.`,
    );
  }
  return group;
}

export function laneFor({ lanes }: Group, key: string | undefined): Lane {
  let lane = lanes.get(key);
  if (!lane) {
    lane = { calls: createList(), inFlight: 0, newestOutcome: 0 };
    lanes.set(key, lane);
  }
  return lane;
}

/** The calls in flight, oldest first: all of them, one type's, or one key's. */
export function findCalls({ groups }: Runtime, type?: string, key?: string): Call[] {
  const matching = <Value>(map: Map<string | undefined, Value>, name?: string): Value[] =>
    name === undefined ? [...map.values()] : map.has(name) ? [map.get(name) as Value] : [];
  return matching(groups, type)
    .flatMap((group) => matching(group.lanes, key))
    .flatMap((lane) => toArray(lane.calls))
    .sort((one, other) => one.order - other.order);
}

/**
 * Whether a call's cancellation is on its way. A signal that many calls share tells them one at a
 * time, and the place that the first one frees must not start the next.
 */
export function isDoomed({ doomReason, callers }: Call): boolean {
  return !!doomReason || callers.every((caller) => caller.outcome ?? caller.signal?.aborted);
}

export function enter(call: Call): void {
  call.laneNode = append(call.lane.calls, call);
  call.lane.inFlight++;
  call.group.inFlight++;
}

/** Puts a scheduled call in line for a place, once it is its turn within its key. */
export function joinLine(call: Call | undefined): void {
  if (call?.stage !== 'scheduled' || call.lineNode) return;
  if (waitsForTurn(call.definition.options.concurrency, first(call.lane.calls) === call)) return;
  call.lineNode = append(call.group.line, call);
}

/** Gives a free place to the first call in line, and returns that call. */
export function takeNext(group: Group): Call | undefined {
  const call = first(group.line);
  if (!call?.lineNode || call.stage === 'ended' || isDoomed(call)) return undefined;
  if (!hasPlace(call.definition.options.limit, group.running)) return undefined;
  remove(call.lineNode);
  group.running++;
  call.stage = 'running';
  return call;
}

export function leave(call: Call, wasRunning: boolean): void {
  const { group, lane, key } = call;
  if (call.laneNode) remove(call.laneNode);
  if (call.lineNode) remove(call.lineNode);
  if (wasRunning) group.running--;
  group.inFlight--;
  lane.inFlight--;
  // A type without keys has one lane, which is kept for its next call.
  if (!lane.inFlight && key !== undefined) group.lanes.delete(key);
  joinLine(first(lane.calls));
}
