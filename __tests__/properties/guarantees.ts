import assert from 'node:assert/strict';

const isEnding = (phase) => ['done', 'failed', 'cancelled'].includes(phase);

/** Each `started` has exactly one ending, nothing follows it, and the task agrees with it. */
export function checkLifecycles(trace, requests) {
  for (const { id, task, outcome } of requests) {
    assert(outcome, `task ${id} never settled`);
    const events = trace.filter((entry) => entry.id === id && entry.requestId);
    const story = events.map(({ phase }) => phase).join(' ');
    assert.match(story, /^(started (progress )*(done|failed|cancelled))?$/);
    for (const { requestId } of events) assert.equal(requestId, task.requestId);

    const ending = trace.find(
      (entry) => isEnding(entry.phase) && entry.requestId === task.requestId,
    );
    if (outcome.status === 'success') assert.equal(ending.payload.result, outcome.result);
    const isRefused = /its own ancestor/.test(outcome.error?.message) && !events.length;
    if (outcome.status === 'error' && !isRefused) assert.equal(ending.phase, 'failed');
  }
}

/** No side effect begins before it may, and none waits without a cause. */
export function checkScheduling(trace, { concurrency, limit = Infinity, debounce = 0, retry }) {
  const calls = new Map();
  const others = (call) => [...calls.values()].filter(({ key }) => key === call.key);
  const running = () => [...calls.values()].filter(({ hasBegun }) => hasBegun).length;
  const hasTurn = (call) => !/queue|keepLatest/.test(concurrency) || others(call)[0] === call;
  let now = 0;

  for (const { phase, id, key, attempt } of trace) {
    if (phase === 'started') calls.set(id, { key, due: now + debounce });
    if (isEnding(phase)) calls.delete(id);
    if (phase === 'run') {
      const call = calls.get(id);
      assert(call, `call ${id} ran while it was not in flight`);
      assert(attempt <= 1 + (retry?.retries ?? 0), 'too many attempts');
      assert(call.due <= now && hasTurn(call), `call ${id} ran early`);
      call.hasBegun = true;
      assert(running() <= limit, 'over the limit');
    }
    if (phase === 'tick') now++;
    if (phase !== 'rest') continue;
    for (const call of calls.values()) {
      const mustWait = call.due > now || !hasTurn(call) || running() === limit;
      assert(call.hasBegun || mustWait, 'a call waits for nothing');
      if (/latest|join|toggle/.test(concurrency)) assert.equal(others(call).length, 1);
    }
  }
}

/** After every action, the state is what the calls so far imply. It ignores `pending` and `stale`. */
export function checkStatus(trace) {
  const started = new Set(trace.filter(({ phase }) => phase === 'started').map(({ id }) => id));
  const inFlight = new Map();
  const models = new Map();
  const modelOf = (key) => models.get(key) ?? models.set(key, { status: 'idle' }).get(key);

  for (const { phase, id, key, payload, read } of trace) {
    if (phase === 'request' && started.has(id)) inFlight.set(id, key);
    if (!read) continue;
    const model = modelOf(key);
    if (phase === 'clearAll') models.clear();
    if (phase === 'started' && model.status !== 'waiting') {
      models.set(key, { status: 'waiting', data: model.data });
    }
    if ((phase === 'done' || phase === 'failed') && !(model.newest?.id > id)) {
      model.newest = { id, status: phase === 'done' ? 'success' : 'error', error: payload.error };
      if (phase === 'done') model.data = payload.result;
    }
    if (isEnding(phase)) {
      inFlight.delete(id);
      if (model.status === 'waiting' && ![...inFlight.values()].includes(key)) {
        models.set(key, { status: 'idle', ...model.newest, data: model.data });
      }
    }
    if (phase === 'reset') {
      for (const [each, { status, data }] of models) {
        if (status === 'waiting' || (key !== undefined && key !== each)) continue;
        models.set(each, { status: 'idle', data: payload?.purge ? undefined : data });
      }
    }

    const visible = ({ status, data, error }) => [status, data, error].join();
    for (const [each, state] of read.keys) assert.equal(visible(state), visible(modelOf(each)));
    const isAnyWaiting = [...read.keys.values()].some(({ status }) => status === 'waiting');
    assert.equal(read.type.status === 'waiting', isAnyWaiting);
  }
}
