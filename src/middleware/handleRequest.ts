import type { Definition, RequestLink } from '../actions/link.js';
import type { SpudAction, Task } from '../actions/shapes.js';
import { getOrAdd } from '../scheduling/getOrAdd.js';
import { createLane, type Group, type Lane } from '../scheduling/lane.js';
import { append } from '../scheduling/list.js';
import { MODES, type Effect, type Mode } from '../scheduling/modes.js';
import { queueUp } from './admission.js';
import { askCondition } from './askCondition.js';
import { checkSignal, createCaller } from './caller.js';
import { cancelCall, withdraw } from './cancelCall.js';
import { launchCall } from './launchCall.js';
import { newestIn, type Call, type Runtime, type SentLink } from './records.js';

function groupFor({ groups }: Runtime, { type, identity }: Definition): Group<Call> {
  const group = getOrAdd<string, Group<Call>>(groups, type, () => ({
    lanes: new Map(),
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

function effectOn(newest: Call, mode: Mode, { definition }: RequestLink): Effect {
  const { stage } = newest;
  const effect = mode[stage === 'delayed' || stage === 'running' ? stage : 'waiting'];
  // Another action with the same type would give the wrong result.
  return effect === 'join' && newest.definition.identity !== definition.identity ? 'leave' : effect;
}

/** Turns a request into a task: by refusing it, joining a call, or starting a new one. */
export function handleRequest(
  runtime: Runtime,
  { payload, meta }: SpudAction,
  link: SentLink,
): Task<unknown> {
  const { definition, debounce, scope, readParams } = link;
  const input = readParams ? readParams() : payload;
  const { concurrency = 'parallel' } = definition.options;
  const { key } = meta.spud;
  const order = ++runtime.requestCount;
  const caller = createCaller(meta.spud, link, withdraw);
  const { task } = caller;
  // In two parts, because V8 caches the text of small numbers. A new one takes 0.25 µs.
  task.requestId = `${runtime.id}-${order >> 10}-${order & 1023}`;

  if (runtime.clearing || link.origin?.call.isCleared) task.cancel('cleared');
  runtime.supervisor?.onRequest(caller, link);
  checkSignal(caller);
  if (!caller.ending) askCondition(runtime, definition, input, caller);
  if (caller.ending) return task;

  const group = groupFor(runtime, definition);
  const lane = getOrAdd<string | undefined, Lane<Call>>(group.lanes, key, createLane);
  const mode: Mode = link.mode ?? MODES[concurrency];
  const newest = newestIn(lane);
  const effect = newest && effectOn(newest, mode, link);
  if (effect) runtime.supervisor?.onOverlap(caller, newest, effect);
  if (caller.ending) return task;

  if (newest && effect === 'toggle') {
    cancelCall(newest, 'toggled');
    task.cancel('toggled');
  } else if (newest && effect === 'join') {
    caller.call = newest;
    newest.callers.push(caller);
    newest.remaining++;
    task.requestId = newest.requestId;
  } else {
    const call: Call = {
      runtime,
      definition,
      group,
      lane,
      node: undefined,
      input,
      params: payload,
      meta,
      key,
      scope,
      requestId: task.requestId,
      order,
      callers: [caller],
      remaining: 1,
      stage: debounce === undefined ? 'queued' : 'delayed',
      announcement: 'due',
      tickets: [],
      attempt: undefined,
      stopTimer: undefined,
      ending: undefined,
      isCleared: false,
      hasCleared: false,
    };
    caller.call = call;
    // The new call counts as in flight first, so that the status never leaves `waiting`.
    call.node = append(lane.calls, call);
    lane.size++;
    group.size++;
    queueUp(call, mode);
    if (newest && effect === 'supersede') cancelCall(newest, 'superseded');
    if (!call.ending) launchCall(call, debounce);
  }
  return task;
}
