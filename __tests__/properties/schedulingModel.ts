import { pick } from './scenario';

/** Predicts events, runs and task outcomes, with plain arrays and no code of the library. */
export function createSchedulingModel(options) {
  const { isKeyed, concurrency, limit = Infinity, debounce, timeout, retry } = options;
  const events = [];
  const runs = [];
  const outcomes = [];
  let calls = [];
  let line = [];
  let now = 0;
  let timerCount = 0;

  const withKey = (key) => calls.filter((call) => !isKeyed || call.key === key);
  const setTimer = (call, delay, fire) => {
    call.timer = delay && { due: now + delay, order: timerCount++, fire };
  };

  function attempt(call) {
    call.run = { call, id: call.id, attempt: ++call.attempts };
    runs.push(call.run);
    setTimer(call, timeout, () => fail(call, 'TimeoutError'));
  }

  function fill() {
    const hasTurn = (call) =>
      !/queue|keepLatest/.test(concurrency) || withKey(call.key)[0] === call;
    const isReady = (call) => !call.isDelayed && !call.attempts && hasTurn(call);
    line = [...new Set([...line, ...calls])].filter(
      (call) => calls.includes(call) && isReady(call),
    );
    while (line.length && calls.filter((call) => call.attempts).length < limit)
      attempt(line.shift());
  }

  function end(call, phase, outcome) {
    calls = calls.filter((other) => other !== call);
    call.run = undefined;
    events.push(`${phase} ${call.id}`, ...(call.isCycle ? ['reset'] : []));
    for (const id of call.callers) outcomes[id] = outcome;
  }

  /** Those that have not begun go first, and otherwise key by key. */
  function cancel(doomed, reason) {
    const rank = (call) => (call.attempts ? 1e6 : 0) + call.keyOrder;
    for (const call of doomed.toSorted((one, other) => rank(one) - rank(other))) {
      end(call, 'cancelled', reason);
    }
    fill();
  }

  function fail(call, error) {
    call.run = undefined;
    if (call.attempts <= retry?.retries) return setTimer(call, retry.delay, () => attempt(call));
    end(call, 'failed', error);
    fill();
  }

  function withdraw(back, reason) {
    const id = pick([...outcomes.keys()], back);
    const call = calls.find(({ callers }) => callers.includes(id));
    if (call?.callers.length === 1) cancel([call], reason);
    else if (call) {
      call.callers = call.callers.filter((other) => other !== id);
      outcomes[id] = reason;
    }
  }

  function ifLive(back, act) {
    const run = pick(runs, back);
    if (run && run.call.run === run) act(run.call);
  }

  const STEPS = {
    start({ key, isCycle }) {
      const id = outcomes.push(undefined) - 1;
      const newest = withKey(key).at(-1);
      const keyOrder = newest?.keyOrder ?? id;
      if (newest && concurrency === 'toggle') {
        outcomes[id] = 'toggled';
        return cancel([newest], 'toggled');
      }
      const isReplaced =
        concurrency === 'latest' || (concurrency === 'keepLatest' && !newest?.attempts);
      if (newest && (isReplaced || newest.isDelayed)) cancel([newest], 'superseded');
      else if (newest && concurrency === 'join') {
        newest.isCycle ||= isCycle;
        return newest.callers.push(id);
      }
      const call = {
        id,
        key,
        keyOrder,
        isCycle,
        callers: [id],
        attempts: 0,
        isDelayed: !!debounce,
      };
      calls.push(call);
      events.push(`started ${id}`);
      setTimer(call, debounce, () => (call.isDelayed = false));
    },
    resolve: ({ back }) => ifLive(back, (call) => end(call, 'done', `result ${call.id}`)),
    reject: ({ back }) => ifLive(back, (call) => fail(call, `error ${call.id}`)),
    progress: ({ back }) => ifLive(back, (call) => events.push(`progress ${call.id}`)),
    cancelTask: ({ back }) => withdraw(back, 'cancelled'),
    abort: ({ back }) => withdraw(back, 'aborted'),
    cancel: ({ key }) => cancel(key ? withKey(key) : calls, 'cancelled'),
    reset: () => events.push('reset'),
    clear: () => cancel(calls, 'cleared'),
    tick() {
      now++;
      const due = calls.filter(({ timer }) => timer?.due === now).map(({ timer }) => timer);
      for (const timer of due.sort((one, other) => one.order - other.order)) {
        timer.fire();
        fill();
      }
    },
  };

  function play(step) {
    STEPS[step.name](step);
    fill();
  }

  return { events, runs, outcomes, play };
}
