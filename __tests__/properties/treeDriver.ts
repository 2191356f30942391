import {
  cancelAll,
  clearAll,
  createAsyncAction,
  isPhase,
  listen,
  waitFor,
  withOptimisticUpdates,
  workflow,
} from 'redux-spud';
import { flush, HANDLINGS, setUp } from '../support/store';
import { pick } from './scenario';

const ignore = () => {};
const isEvent = isPhase('started', 'progress', 'done', 'failed', 'cancelled');
const idOf = ({ payload, meta }) => (meta.spud.phase === 'started' ? payload : payload?.params)?.id;

/** Counts the app's own writes, and lists the calls whose guesses show. */
function reducer(state = { writes: 0, guessed: [] }, action) {
  if (action.meta?.optimistic) return { ...state, guessed: [...state.guessed, idOf(action)] };
  return action.type === 'write' ? { ...state, writes: state.writes + 1 } : state;
}

/** Takes a scenario's steps with several actions on a real store, and writes down all that happens. */
export function createTreeDriver(allOptions, handlings) {
  const trace = [];
  const requests = [];
  const runs = [];
  const hooks = [];
  /** Events that read differently once their dispatch had returned, and were not marked stale. */
  const changed = [];
  let controller = new AbortController();

  /** Returns what the last step did, as a listener written as one expression would. */
  function fire(place, on, event) {
    const at = hooks.findIndex((hook) => hook.place === place && hook.on === on);
    if (at < 0) return undefined;
    const { steps } = hooks.splice(at, 1)[0];
    return steps.map((step) => take({ ...step, cause: event })).at(-1);
  }

  const fireOn = (place, event) => isEvent(event) && fire(place, event.meta.spud.phase, event);

  const recorder = () => (next) => (action) => {
    const { payload, meta } = action;
    if (!isEvent(action)) return next(action);
    trace.push({ ...meta.spud, id: idOf(action), payload });
    const text = JSON.stringify(action);
    const returned = next(action);
    if (JSON.stringify(action) !== text && !meta.spud.stale) changed.push(text);
    return returned;
  };

  const middleware = (name) => () => (next) => (given) => {
    const action = HANDLINGS[handlings[name]](given);
    fireOn(`${name} middleware, before next`, action);
    const returned = next(action);
    fireOn(`${name} middleware, after next`, action);
    return returned;
  };

  const { store, dispatch, log, errors, stateOf } = setUp({
    reducer,
    wrap: withOptimisticUpdates,
    before: [recorder, middleware('outer')],
    after: [middleware('inner')],
  });
  store.subscribe(() => fireOn('subscriber', log.at(-1)));
  listen(store, isEvent, (event) => fireOn('listener', event));

  const sideEffect = ({ id }, context) =>
    new Promise((resolve, reject) => {
      const isPlain = !context.delay;
      const run = { id, context, isPlain, resolve, reject, children: [] };
      runs.push(run);
      trace.push({ phase: 'run', id, run });
      context.signal.addEventListener('abort', () => void fire('side effect', 'abort'));
      fire('side effect', 'run');
    });

  const actions = allOptions.map(({ isPlain, isKeyed, scope, ...options }, at) =>
    createAsyncAction(`x${at}`, isPlain ? sideEffect : workflow(sideEffect), {
      ...options,
      key: isKeyed ? ({ key }) => key : undefined,
      scope: scope === 'by key' ? ({ key }) => key : scope,
    }),
  );

  function send({ action, key, debounce, hasSignal, cause }, origin) {
    const { isKeyed, scope } = allOptions[action];
    const parent = origin?.isPlain ? undefined : origin;
    const request = {
      id: requests.length,
      action,
      lane: `${action} ${isKeyed && key}`,
      scope: scope === 'by key' ? key : scope,
      controller: hasSignal ? controller : undefined,
      origin,
      parent,
      isLate: parent?.context.signal.aborted && !parent.hasLoggedOut,
      cause,
    };
    requests.push(request);
    trace.push({ phase: 'request', id: request.id });
    request.task = (origin?.context.dispatch ?? dispatch)(
      actions[action]({ id: request.id, key }, { debounce, signal: request.controller?.signal }),
    );
    request.task.settled().then((outcome) => (request.outcome = outcome));
    return request;
  }

  /** `isAimedAt` says which requests a command cancels. */
  function command(name, isAimedAt, act) {
    trace.push({ phase: 'command', name, isAimedAt });
    act();
  }

  const withRun = (act) => (step) => runs.length && act(pick(runs, step.back), step);

  const STEPS = {
    start: (step) => send(step).task,
    spawn: withRun((run, step) => {
      const child = send(step, run);
      if (run.isPlain || run.hasLoggedOut) return;
      run.children.push(child);
      child.task.catch(step.isCaught ? ignore : (error) => end(run, 'reject', error));
    }),
    pause: withRun((run, { time }) => void run.context.delay?.(time)),
    progress: withRun((run) => run.context.progress(`progress ${run.id}`)),
    resolve: withRun((run) => end(run, 'resolve', `result ${run.id}`)),
    reject: withRun((run) => end(run, 'reject', (run.ownError ??= new Error(`error ${run.id}`)))),
    cancelTask: ({ back }) => pick(requests, back)?.task?.cancel(),
    cancel: ({ action }) =>
      command(
        'cancel',
        (request) => request.action === action,
        () => dispatch(actions[action].cancel()),
      ),
    cancelAll: () => command('cancelAll', Boolean, () => dispatch(cancelAll())),
    clear: () => command('clear', Boolean, () => dispatch(clearAll())),
    logOut: withRun((run) => {
      if (run.context.signal.aborted || run.outcome) return;
      run.hasLoggedOut = true;
      command('clear', Boolean, () => run.context.dispatch(clearAll()));
    }),
    abort() {
      const shared = controller;
      controller = new AbortController();
      command(
        'abort',
        (request) => request.controller === shared,
        () => shared.abort(),
      );
    },
    write: () => dispatch({ type: 'write' }),
    tick: () => jest.advanceTimersByTime(1),
    hook: (hook) => hooks.push(hook),
  };
  const take = (step) => STEPS[step.name](step);

  function end(run, how, value) {
    run.outcome ??= { how, value };
    run[how](value);
  }

  /** What the store shows of each lane. */
  const snapshot = () =>
    allOptions.flatMap(({ isKeyed }, at) =>
      (isKeyed ? ['a', 'b'] : [undefined]).map((key) => ({
        lane: `${at} ${key ?? false}`,
        ...stateOf(actions[at], key),
      })),
    );

  async function play(step) {
    take(step);
    await flush();
    trace.push({ phase: 'rest', lanes: snapshot(), state: store.getState() });
  }

  /** Lets time pass, and ends each workflow only once its children have. So a deadlock stays. */
  async function drain() {
    hooks.length = 0;
    for (let left = 300; left && requests.some(({ outcome }) => !outcome); left--) {
      for (const run of runs) {
        if (run.children.every(({ outcome }) => outcome)) end(run, 'resolve', `result ${run.id}`);
      }
      await flush();
      await play({ name: 'tick' });
    }
  }

  /** How often a stopped side effect goes round such a loop before the event loop gets a turn. */
  async function countRounds({ back, on }, most) {
    const stopped = runs.filter((run) => run.context.signal.aborted && !run.hasLoggedOut);
    const { context } = pick(stopped, back) ?? {};
    if (!context) return 0;
    dispatch(clearAll());
    const waits = {
      request: () => context.dispatch(actions[0]({ key: 'a' }, { signal: context.signal })),
      delay: () => context.delay?.(1) ?? waits.request(),
      waitFor: () => waitFor(context, isEvent),
    };
    let rounds = 0;
    void (async () => {
      while (++rounds < most) await waits[on]().catch(ignore);
    })();
    await new Promise(setImmediate);
    return rounds;
  }

  /** Drops the driver's own hold on every call. */
  function forget() {
    for (const list of [trace, requests, runs, errors]) list.length = 0;
  }

  return { store, trace, requests, runs, errors, changed, play, drain, countRounds, forget };
}
