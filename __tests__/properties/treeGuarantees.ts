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
    if (parent?.hasLoggedOut) continue;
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

/** A command that cancels several calls begins none of them, and none of their children. */
export function checkCommands(trace, requests) {
  const { callersOf } = relate(requests);
  const started = new Set();
  const doomed = new Set();
  for (const { phase, id, isAimedAt } of trace) {
    if (phase === 'started') started.add(id);
    if (phase === 'run') assert(!doomed.has(id), `a command began call ${id}, which it cancels`);
    if (phase !== 'command') continue;
    const isLost = (caller) =>
      isAimedAt(caller) || (doomed.has(caller.parent?.id) && !caller.parent.hasLoggedOut);
    for (const each of started) if (callersOf(each).every(isLost)) doomed.add(each);
  }
}

/** Between steps, a status is `waiting` exactly while a call is in flight. */
export function checkWaiting(trace, requests) {
  const inFlight = new Set();
  for (const { phase, id, lanes } of trace) {
    if (phase === 'started') inFlight.add(requests[id]);
    if (isEnding(phase)) inFlight.delete(requests[id]);
    if (phase !== 'rest') continue;
    for (const { lane, status } of lanes) {
      if ([...inFlight].some((request) => request.lane === lane)) {
        assert.equal(status, 'waiting', 'a call is in flight, and its status does not wait');
      } else {
        assert.notEqual(status, 'waiting', 'a status waits, and no call is in flight');
      }
    }
  }
}

/** Between steps, the guesses that show are those of the optimistic calls in flight. */
export function checkGuesses(trace, requests, allOptions) {
  const guessing = new Set();
  for (const { phase, id, state } of trace) {
    if (phase === 'started' && allOptions[requests[id].action].optimistic) guessing.add(id);
    if (isEnding(phase)) guessing.delete(id);
    if (phase !== 'rest') continue;
    assert.deepEqual(new Set(state.app.guessed), guessing, 'the wrong guesses show');
    if (!guessing.size) assert.deepEqual(Object.keys(state), ['asyncStatus', 'app']);
  }
}

/** After `clearAll()`, nothing from before it starts a call or shows in the status. */
export function checkClearing(trace, requests) {
  const hasStarted = (id) => trace.some((entry) => entry.id === id && entry.phase === 'started');
  const lastRuns = new Map();
  const unfinished = new Set();
  const lockedOut = new Set();
  let newestRequest = -1;
  let newestCleared = -1;
  for (const { phase, id, name, run, lanes } of trace) {
    if (phase === 'run') unfinished.add(lastRuns.set(id, run).get(id));
    if (phase === 'done') unfinished.delete(lastRuns.get(id));
    if (name === 'clear') {
      for (const each of unfinished) if (!each.hasLoggedOut) lockedOut.add(each);
      newestCleared = newestRequest;
    }
    if (phase === 'request') newestRequest = id;
    if (phase === 'request' && hasStarted(id)) {
      const { origin, cause } = requests[id];
      assert(!lockedOut.has(origin), 'an attempt from before clearAll started a call');
      assert.notEqual(cause?.payload.reason, 'cleared', 'a cleared call was started again');
    }
    for (const { data, progress } of lanes ?? []) {
      const isOld = (text) => text && Number(text.split(' ')[1]) <= newestCleared;
      assert(![data, progress].some(isOld), 'the status shows something from before clearAll');
    }
  }
}

/** `onError` hears each error of a workflow's own, no error twice, and no bug where there is none. */
export function checkReports(errors, runs, allOptions, requests) {
  const bugs = errors.filter(({ source }) => source !== 'sideEffect');
  assert.deepEqual(bugs, [], `onError heard of a bug in a ${bugs[0]?.source}`);
  const heard = errors.map(({ error }) => error);
  assert.equal(new Set(heard).size, heard.length, 'onError heard an error twice');
  for (const { id, isPlain, ownError, outcome } of runs) {
    if (isPlain || !ownError || outcome.value !== ownError) continue;
    const mayBeRetried = allOptions[requests[id].action].retry;
    assert(mayBeRetried || heard.includes(ownError), "nobody heard a workflow's own error");
  }
}
