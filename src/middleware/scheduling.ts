// Step 3 of a call: it waits for its debounce, for its turn in its queue and its scope, and then for
// a place under its limit.
import type { Mode } from '../actions/concurrency.js';
import { getOrAdd } from '../getOrAdd.js';
import { runAttempt } from './attempt.js';
import { cancelIfAborted } from './ending.js';
import { admit, createGate, hasPassed, joinLine, type Gate } from './gate.js';
import { newestIn, stopUnneededMaxWait } from './lanes.js';
import type { Call } from './runtime.js';

function takeTicket(call: Call, gate: Gate<Call>, limit: number): void {
  call.tickets.push(joinLine({ gate, owner: call, limit, onPass: advance }));
}

/** Joins the lines that go by the order of dispatch, even while the call is in its debounce. */
export function queueUp(call: Call, mode: Mode): void {
  const { runtime, lane, scope } = call;
  if (mode.takesTurns) takeTicket(call, (lane.turns ??= createGate()), 1);
  if (scope !== undefined) takeTicket(call, getOrAdd(runtime.scopes, scope, createGate<Call>), 1);
}

/** Holds a call back for `time`, or until `maxWait` has passed since the first call that it replaces. */
export function startDebounce(call: Call, time: number): void {
  const { runtime, definition, lane } = call;
  const { type, options } = definition;
  call.stopTimer = runtime.setTimer(() => endDebounce(call), time, 'debounce', type);
  if (options.maxWait === undefined) return;
  const releaseNewest = (): void => endDebounce(newestIn(lane) as Call);
  lane.stopMaxWait ??= runtime.setTimer(releaseNewest, options.maxWait, 'maxWait', type);
}

export function endDebounce(call: Call): void {
  call.stopTimer?.();
  call.stage = 'queued';
  stopUnneededMaxWait(call.lane);
  advance(call);
}

/** Takes a call as far as it can go now. Each thing that it waits for calls this again. */
export function advance(call: Call): void {
  // A call leaves its lines only after its ending has been dispatched.
  if (call.ending || call.attempt) return;
  call.delivery?.onReady();
  if (!call.tickets.every(hasPassed)) return call.runtime.supervisor?.onWait(call);
  if (call.stage === 'delayed') return;

  const { limit } = call.definition.options;
  if (limit && call.stage === 'queued') {
    call.stage = 'limited';
    takeTicket(call, call.group.places, limit);
    admit(call.group.places);
    return advance(call);
  }

  call.stage = 'running';
  if (call.startedEvent !== 'sent') return;
  // A signal that many calls share tells them one at a time. Cancelling the first frees a place,
  // which must not begin the second.
  call.callers.forEach(cancelIfAborted);
  if (!call.ending && !call.delivery) runAttempt(call);
}
