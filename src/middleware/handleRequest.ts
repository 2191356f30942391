import type { Definition, RequestLink } from '../actions/link.js';
import type { SpudAction, Task } from '../actions/shapes.js';
import { createAbortError } from '../errors/interruptions.js';
import { mistake } from '../errors/mistake.js';
import { hasEnded, type Call } from './call.js';
import { createCaller, type Caller } from './caller.js';
import { cancelCall } from './endCall.js';
import { laneIn, type Lane } from './lane.js';
import { launchCall } from './launchCall.js';
import { append } from './list.js';
import { modeFor } from './policies.js';
import type { Runtime } from './runtime.js';

function groupFor({ lanes }: Runtime, { type, identity }: Definition): Lane<Call> {
  const group = laneIn(lanes, type);
  // Not an error, because a hot reload looks the same.
  if ((group.identity ??= identity) !== identity && !group.hasWarned) {
    group.hasWarned = true;
    console.warn(
      `redux-spud: two async actions have the type ${type}. Unless this is a hot reload, rename one.`,
    );
  }
  return group;
}

/** Settles the task if `condition` skips the call or throws. */
function askCondition(
  { getState, extra, report }: Runtime,
  { type, options }: Definition,
  params: unknown,
  caller: Caller,
): void {
  try {
    const answer: unknown = options.condition?.(params, { getState, extra });
    if (answer === false) caller.task.cancel('skipped');
    if (answer instanceof Promise) {
      throw mistake('"condition"', 'synchronous', answer, 'Return a boolean');
    }
  } catch (error) {
    report(error, 'condition', type);
    caller.settle('failed', error);
  }
}

/** Turns a request into a task: by refusing it, joining a call, or starting a new one. */
export function handleRequest(
  runtime: Runtime,
  { payload: params, meta }: SpudAction,
  [definition, signal]: RequestLink,
): Task<unknown> {
  const { type, options, identity } = definition;
  const { key, phase } = meta.spud;
  const order = ++runtime.requestCount;
  // In two parts, because V8 caches the text of small numbers. A new one takes 0.25 µs.
  const requestId = `${runtime.id}-${order >> 10}-${order & 1023}`;
  let call: Call | undefined;

  // A call is cancelled with its last caller. Once it is ending, its ending settles the task.
  const caller = createCaller(phase === 'cycle', signal, (reason) => {
    const isShared = (other: Caller): boolean => other !== caller && !other.ending;
    if (call && (hasEnded(call) || !call.callers.some(isShared))) cancelCall(call, reason);
    else caller.settle('cancelled', createAbortError(type, reason));
  });
  const { task } = caller;
  task.requestId = requestId;

  if (runtime.clearing) task.cancel('cleared');
  caller.checkSignal();
  if (!caller.ending) askCondition(runtime, definition, params, caller);
  if (caller.ending) return task;

  const group = groupFor(runtime, definition);
  const lane = laneIn(group.lanes, key);
  const last = lane.calls.previous.item;
  const newest = last && !hasEnded(last) ? last : undefined;
  const mode = modeFor(options.concurrency, newest?.stage === 'delayed');

  if (newest && mode === 'toggle') {
    cancelCall(newest, 'toggled');
    task.cancel('toggled');
  } else if (newest && mode === 'join' && newest.definition.identity === identity) {
    call = newest;
    call.callers.push(caller);
    task.requestId = call.requestId;
  } else {
    call = {
      runtime,
      definition,
      group,
      lane,
      node: undefined,
      params,
      meta,
      key,
      requestId,
      order,
      stage: options.debounce === undefined ? 'waiting' : 'delayed',
      isAnnounced: false,
      callers: [caller],
      cleanups: [],
      getController: undefined,
      timer: undefined,
    };
    // The new call counts as in flight first, so that the status never leaves `waiting`.
    call.node = append(lane.calls, call);
    lane.size++;
    group.size++;
    if (newest && mode === 'latest') cancelCall(newest, 'superseded');
    if (!hasEnded(call)) launchCall(call);
  }
  return task;
}
