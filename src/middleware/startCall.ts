import type { Definition, RequestLink } from '../actions/link.js';
import type { Settled, SpudAction, Task } from '../actions/shapes.js';
import { ignore } from '../errors/guarded.js';
import { mistake } from '../errors/mistake.js';
import type { Call, Caller, Group } from './call.js';
import { abortReason, createCaller, settle } from './caller.js';
import { advance, cancelCall } from './endCall.js';
import { announce, STORE_ERROR } from './events.js';
import { last } from './list.js';
import { decide } from './policies.js';
import type { Runtime } from './runtime.js';
import { enter, groupFor, isDoomed, joinLine, laneFor } from './scheduler.js';

const cancelled = (reason: string): Settled<never> => ({ status: 'cancelled', reason });

/** How a request ends if it must not start, else `undefined`. */
function findRefusal(
  runtime: Runtime,
  params: unknown,
  { definition, signal }: RequestLink,
): Settled<never> | undefined {
  const { condition } = definition.options;
  if (runtime.clearing) return cancelled('cleared');
  if (condition && !signal?.aborted) {
    try {
      const answer: unknown = condition(params, {
        getState: runtime.getState,
        extra: runtime.extra,
      });
      if (answer === false) return cancelled('skipped');
      if (answer instanceof Promise) {
        answer.catch(ignore);
        throw mistake('the result of "condition"', 'a boolean', answer, 'Make it synchronous');
      }
    } catch (error) {
      runtime.report(error, 'condition', definition.type);
      return { status: 'error', error };
    }
  }
  return signal?.aborted ? cancelled(abortReason(signal)) : undefined;
}

/** The task of a request that starts nothing. */
function settledTask(runtime: Runtime, type: string, outcome: Settled<never>): Task<unknown> {
  const caller = createCaller(runtime.idPrefix + ++runtime.requestCount, undefined, ignore);
  settle(caller, outcome, type);
  return caller.task;
}

function createCall(
  runtime: Runtime,
  definition: Definition,
  group: Group,
  { payload, meta }: SpudAction,
): Call {
  const { key } = meta.spud;
  const order = ++runtime.requestCount;
  return {
    runtime,
    definition,
    group,
    lane: laneFor(group, key),
    params: payload,
    meta,
    key,
    requestId: runtime.idPrefix + order,
    order,
    stage: definition.options.debounce === undefined ? 'new' : 'delayed',
    isAnnounced: false,
    resetsAtEnd: false,
    doomReason: undefined,
    callers: [],
    laneNode: undefined,
    lineNode: undefined,
    attempt: undefined,
    timer: undefined,
  };
}

/** Gives a request its own task on a call. The call is cancelled with its last caller. */
function addCaller(call: Call, request: SpudAction, signal?: AbortSignal): Task<unknown> {
  const caller = createCaller(call.requestId, signal, (leaving: Caller, reason: string) => {
    if (call.stage === 'ended') return;
    if (call.callers.some((other) => other !== leaving && !other.outcome)) {
      settle(leaving, cancelled(reason), call.definition.type);
    } else cancelCall(call, reason);
  });
  call.callers.push(caller);
  if (request.meta.spud.phase === 'cycle') call.resetsAtEnd = true;
  return caller.task;
}

function schedule(call: Call): void {
  call.stage = 'scheduled';
  joinLine(call);
  advance(call.group);
}

/** Dispatches `started` and sets the call going, unless app code cancels it on the way. */
function launch(call: Call): void {
  const hasEnded = (): boolean => call.stage === 'ended';
  if (hasEnded()) return;
  try {
    announce(call);
  } catch (error) {
    cancelCall(call, STORE_ERROR);
    throw error;
  }
  if (hasEnded()) return;
  const { debounce } = call.definition.options;
  if (debounce === undefined) schedule(call);
  else call.timer = setTimeout(() => schedule(call), debounce);
}

/** Turns a request into a task: by refusing it, joining a call, or starting a new one. */
export function startCall(runtime: Runtime, request: SpudAction, link: RequestLink): Task<unknown> {
  const { definition, signal } = link;
  const refusal = findRefusal(runtime, request.payload, link);
  if (refusal) return settledTask(runtime, definition.type, refusal);

  const group = groupFor(runtime, definition);
  const newest = last(laneFor(group, request.meta.spud.key).calls);
  let superseded: Call | undefined;
  if (newest && newest.stage !== 'ended') {
    const verdict = decide(definition.options.concurrency, newest.stage === 'delayed');
    if (verdict === 'supersede' || (verdict !== 'add' && isDoomed(newest))) {
      superseded = newest;
    } else if (verdict === 'toggle') {
      cancelCall(newest, 'toggled');
      return settledTask(runtime, definition.type, cancelled('toggled'));
    } else if (verdict === 'join' && newest.definition.identity === definition.identity) {
      return addCaller(newest, request, signal);
    }
  }

  const call = createCall(runtime, definition, group, request);
  const task = addCaller(call, request, signal);
  // The new call counts as in flight first, so that the status never leaves `waiting`.
  enter(call);
  if (superseded) cancelCall(superseded, 'superseded');
  launch(call);
  return task;
}
