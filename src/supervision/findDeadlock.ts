import type { Call } from '../middleware/records.js';
import { hasPassed } from '../scheduling/gate.js';
import { awaitedBy } from './waits.js';

/** A call can end once, from each of its needs, one call has. */
type Needs = Call[][];

function needsOf(call: Call): Needs {
  if (call.ending) return [];
  if (call.attempt) return awaitedBy(call).map((child) => [child]);
  return call.tickets
    .filter((ticket) => !hasPassed(ticket))
    .map(({ gate }) => [...gate.holders].map(({ owner }) => owner));
}

/** Those of the calls reached from `first` that nothing can ever end, with what they need. */
function findStuck(first: Call[]): Map<Call, Needs> {
  const stuck = new Map<Call, Needs>();
  const reached = new Set(first);
  for (const call of reached) {
    const needs = needsOf(call);
    if (needs.length) stuck.set(call, needs);
    for (const need of needs) for (const other of need) reached.add(other);
  }
  for (let size = Infinity; stuck.size < size;) {
    size = stuck.size;
    for (const [call, needs] of [...stuck].reverse()) {
      const unmet = needs.filter((need) => need.length && need.every((other) => stuck.has(other)));
      if (unmet.length) stuck.set(call, unmet);
      else stuck.delete(call);
    }
  }
  return stuck;
}

/** A ring of calls in which each waits for the next, if these calls lead to one. */
export function findDeadlock(first: Call[]): Call[] | undefined {
  const stuck = findStuck(first);
  const path = new Set<Call>();
  let [call] = stuck.keys();
  while (call && !path.has(call)) {
    path.add(call);
    call = stuck.get(call)?.[0]?.[0];
  }
  return call && [...path].slice([...path].indexOf(call));
}
