import assert from 'node:assert/strict';

const isEnding = (phase) => ['done', 'failed', 'cancelled'].includes(phase);

/** A call has the id of the request that started it. Those that joined it have its `requestId`. */
function relate(requests) {
  const callersOf = (id) =>
    requests.filter(({ task }) => task.requestId === requests[id].task.requestId);
  function ancestorsOf(id) {
    const reached = new Set([id]);
    for (const each of reached)
      for (const { parent } of callersOf(each)) if (parent) reached.add(parent.id);
    reached.delete(id);
    return reached;
  }
  return { callersOf, ancestorsOf };
}

/** No child outlives its parent unless it is shared, and a workflow that is over starts none. */
export function checkFamilies(trace, requests) {
  const { callersOf } = relate(requests);
  const endOf = (id) => trace.findIndex((entry) => entry.id === id && isEnding(entry.phase));
  for (const { id, parent, isLate, outcome } of requests) {
    const events = trace.filter((entry) => entry.id === id && entry.requestId);
    for (const { parentId } of events) assert.equal(parentId, parent?.context.requestId);
    if (isLate) assert(!events.length && outcome.status === 'cancelled', `late child ${id} ran`);
    if (parent && callersOf(id).length === 1) {
      assert(endOf(id) < endOf(parent.id), `child ${id} outlived its parent`);
    }
  }
}

/** Scopes, queues and limits hold, where a call that has a descendant at work is not at work. */
export function checkPlaces(trace, requests, allOptions) {
  const { ancestorsOf } = relate(requests);
  const begun = new Set();
  const waiting = new Set();
  for (const { phase, id } of trace) {
    if (phase === 'started') waiting.add(id);
    if (isEnding(phase) || phase === 'run') waiting.delete(id);
    if (isEnding(phase)) begun.delete(id);
    if (phase !== 'run' || begun.has(id)) continue;
    begun.add(id);

    const request = requests[id];
    const { limit = Infinity, concurrency } = allOptions[request.action];
    const sharing = (ids, field) =>
      [...ids].filter((other) => requests[other][field] === request[field]);
    function atWork(field) {
      const ids = sharing(begun, field);
      return ids.filter((one) => !ids.some((other) => other !== one && ancestorsOf(other).has(one)))
        .length;
    }
    assert(atWork('action') <= limit, `call ${id} is over the limit`);
    if (/queue|keepLatest/.test(concurrency))
      assert(atWork('lane') <= 1, `call ${id} ran out of turn`);
    if (request.scope === undefined) continue;
    assert(atWork('scope') <= 1, `call ${id} ran beside another of its scope`);
    const isOvertaking = sharing(waiting, 'scope').some((other) => other < id);
    assert(!isOvertaking || ancestorsOf(id).size, `call ${id} overtook another of its scope`);
  }
}

/** A deadlock takes two gates. At one alone, lending always finds a way. */
export function checkDeadlocks(errors, requests, allOptions) {
  const gates = requests.flatMap(({ action, lane, scope }) => {
    const { limit, concurrency } = allOptions[action];
    return [scope, limit && `limit ${action}`, /queue|keepLatest/.test(concurrency) && lane];
  });
  if (new Set(gates.filter(Boolean)).size > 1) return;
  for (const { error } of errors) assert.doesNotMatch(String(error), /would wait for ever/);
}
