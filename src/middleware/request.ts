// Step 2 of a call: a request gets its task, and is refused, joins a call, or starts one.
//
// App code can run at every dispatch, abort and option callback, and may start or cancel calls
// there. So each step, here and later, updates its records first and checks `ending` afterwards.
import { MODES, type Effect, type Mode } from '../actions/concurrency.js';
import type { Definition, RequestLink } from '../actions/link.js';
import { GUESSES, type Settled, type SpudAction, type Task } from '../actions/shapes.js';
import { synchronous } from '../checks/check.js';
import { toReason, type AbortError } from '../errors/interruptions.js';
import { isLockedOut, isSpinning } from './attempt.js';
import { cancelCall, cancelIfAborted, settle, withdraw } from './ending.js';
import { emit, eventOf, STORE_ERROR } from './events.js';
import { admit } from './gate.js';
import { enterLane, groupFor, laneFor, newestIn } from './lanes.js';
import type { Call, Caller, Runtime, SentLink } from './runtime.js';
import { advance, queueUp, startDebounce } from './scheduling.js';
import { onAbort } from './signals.js';

export function handleRequest(
  runtime: Runtime,
  { payload, meta }: SpudAction,
  link: SentLink,
): Task<unknown> {
  const { definition, debounce, scope, readParams, origin, delivery } = link;
  const params = readParams ? readParams() : payload;
  const { concurrency = 'parallel' } = definition.options;
  const { key, phase } = meta.spud;
  const isCycle = phase === 'cycle';
  const order = delivery?.order ?? ++runtime.requestCount;
  const caller = createCaller(definition.type, link);
  const { task } = caller;
  // `order` is split in two for speed: V8 turns small numbers into text faster.
  task.requestId = delivery?.requestId ?? `${runtime.id}-${order >> 10}-${order & 1023}`;

  const isFromBeforeClear = link.isBlocked ?? (origin && isLockedOut(origin));
  if (runtime.clearing || isFromBeforeClear) task.cancel('cleared');
  runtime.supervisor?.onRequest(caller, link);
  cancelIfAborted(caller);
  try {
    const isSkipped =
      !caller.ending && callOption(runtime, 'condition', definition, params, caller) === false;
    if (isSkipped) task.cancel('skipped');
  } catch (error) {
    runtime.report(error, 'condition', definition.type);
  }
  if (caller.ending) {
    // A side effect that was stopped, and keeps asking, gets a task that never settles.
    const mustStall = origin && (isFromBeforeClear || origin.abortError) && isSpinning(origin);
    return mustStall ? createCaller(definition.type, {}).task : task;
  }

  if (!delivery) definition.onUndelivered?.();
  const group = groupFor(runtime, definition);
  const mode: Mode = link.mode ?? MODES[concurrency];
  const newest = newestIn(group.lanes.get(key));
  const effect = newest && (delivery?.effectOn(newest) ?? effectOn(newest, mode, link));
  if (effect) runtime.supervisor?.onOverlap(caller, newest, effect);
  if (caller.ending) return task;

  if (newest && effect === 'toggle') {
    cancelCall(newest, 'toggled');
    task.cancel('toggled');
  } else if (newest && effect === 'join') {
    caller.call = newest;
    newest.callers.add(caller);
    newest.isCycle ||= isCycle;
    task.requestId = newest.requestId;
  } else {
    // If the app's function throws, so does `dispatch`, and nothing starts.
    const guessedResult = callOption(runtime, 'optimistic', definition, params, caller);
    const call: Call = {
      runtime,
      definition,
      group,
      lane: laneFor(group, key),
      params,
      eventParams: payload,
      meta,
      key,
      scope,
      requestId: task.requestId,
      order,
      delivery,
      callers: new Set<Caller>().add(caller),
      isCycle,
      stage: debounce === undefined ? 'queued' : 'delayed',
      startedEvent: 'due',
      tickets: [],
      attemptCount: 0,
    };
    if (definition.options.optimistic) {
      const done = eventOf(call, 'done', { params: payload, result: guessedResult });
      call.guess = { order, done };
    }
    caller.call = call;
    // The new call counts as in flight first, so that the status never leaves `waiting`.
    enterLane(call);
    queueUp(call, mode);
    delivery?.onCall(call);
    if (newest && effect === 'supersede') cancelCall(newest, 'superseded');
    if (!call.ending) launchCall(call, debounce);
  }
  return task;
}

/** Makes the task that `dispatch` returns. */
export function createCaller(type: string, { signal, origin }: Partial<SentLink>): Caller {
  const caller = {
    type,
    origin,
    signal,
    stopListening: signal && onAbort(signal, () => cancelIfAborted(caller)),
  } as Caller;
  const task = (caller.task = new Promise((resolve, reject) => {
    caller.resolve = resolve;
    caller.reject = reject;
  }) as Caller['task']);

  function cancel(reason?: string): void {
    if (!caller.ending) withdraw(caller, toReason(reason, 'cancelled'));
  }

  function settled(): Promise<Settled<unknown>> {
    return task.then(
      (result) => ({ status: 'success', result }),
      (error: unknown) =>
        caller.ending === 'failed'
          ? { status: 'error', error }
          : { status: 'cancelled', reason: (error as AbortError).reason },
    );
  }

  // Not written inline: V8 puts a function literal that is assigned to a property in the old
  // generation, where it keeps the whole call alive. That made calls up to eight times slower.
  task.cancel = cancel;
  task.settled = settled;
  return caller;
}

/** Calls the action's `condition` or `optimistic`. What that throws fails the task, and is thrown on. */
function callOption(
  { getState, extra }: Runtime,
  option: 'condition' | 'optimistic',
  { options }: Definition,
  params: unknown,
  caller: Caller,
): unknown {
  const callback = options[option];
  if (typeof callback !== 'function') return undefined;
  try {
    return synchronous(callback(params, { getState, extra }), option);
  } catch (error) {
    settle(caller, 'failed', error);
    throw error;
  }
}

function effectOn(newest: Call, mode: Mode, { definition }: RequestLink): Effect {
  // A mode has one effect for all the stages at which a call waits for a place.
  const effect = mode[newest.stage as 'delayed' | 'running'] ?? mode.waiting;
  // Joining another action that has the same type would give the wrong result.
  return effect === 'join' && newest.definition.identity !== definition.identity ? 'leave' : effect;
}

/** Dispatches `started`, and sets the call on its way. */
function launchCall(call: Call, debounce: number | undefined): void {
  const { runtime } = call;
  // In line first, so that a call which a subscriber starts on `started` comes after this one.
  if (debounce !== undefined) startDebounce(call, debounce);
  for (const { gate } of call.tickets) admit(gate);
  advance(call);
  if (call.ending) return;

  call.startedEvent = 'underway';
  try {
    emit(call, 'started', call.eventParams);
  } catch (error) {
    cancelCall(call, STORE_ERROR);
    throw error;
  }
  call.startedEvent = 'sent';
  if (
    call.guess &&
    !call.ending &&
    !runtime.hasWarned &&
    !(runtime.getState() as { [GUESSES]?: unknown } | undefined)?.[GUESSES]
  ) {
    runtime.hasWarned = true;
    console.warn('redux-spud: "optimistic" needs withOptimisticUpdates(rootReducer).');
  }
  advance(call);
}
