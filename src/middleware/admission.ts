import { admit, createGate, hasPassed, joinLine, type Gate } from '../scheduling/gate.js';
import { getOrAdd } from '../scheduling/getOrAdd.js';
import type { Mode } from '../scheduling/modes.js';
import { checkSignal } from './caller.js';
import type { Call } from './records.js';
import { runAttempt } from './runAttempt.js';

function takeTicket(call: Call, gate: Gate<Call>, limit: number): void {
  call.tickets.push(joinLine({ gate, owner: call, limit, onPass: advance }));
}

/** Joins the lines that go by the order of dispatch. */
export function queueUp(call: Call, mode: Mode): void {
  const { runtime, scope } = call;
  if (mode.takesTurns) takeTicket(call, (call.lane.turns ??= createGate()), 1);
  if (scope !== undefined) takeTicket(call, getOrAdd(runtime.scopes, scope, createGate<Call>), 1);
}

/** Takes a call as far as it can go: through its turn and its limit, to its first attempt. */
export function advance(call: Call): void {
  // A call leaves its lines only after its ending has been dispatched.
  if (call.ending || call.attempt) return;
  if (!call.tickets.every(hasPassed)) return call.runtime.supervisor?.onWait(call);
  if (call.stage === 'delayed') return;

  const { limit } = call.definition.options;
  if (limit && call.stage === 'queued') {
    const places = (call.group.places ??= createGate());
    call.stage = 'limited';
    takeTicket(call, places, limit);
    admit(places);
    return advance(call);
  }

  call.stage = 'running';
  if (call.announcement !== 'made') return;
  // A signal that many calls share tells them one at a time, and the place that the first one frees
  // must not begin the next.
  call.callers.forEach(checkSignal);
  if (!call.ending) runAttempt(call, 1);
}
