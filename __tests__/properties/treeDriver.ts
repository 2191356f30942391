import { clearAll, createAsyncAction, workflow } from 'redux-spud';
import { flush, setUp } from '../support/store';
import { pick } from './scenario';

const ignore = () => {};

/** Takes a scenario's steps with workflows on a real store, and writes down all that happens. */
export function createTreeDriver(allOptions) {
  const { store, dispatch, log, errors } = setUp();
  const trace = [];
  const requests = [];
  const runs = [];
  const hooks = [];

  function fire(on) {
    const at = hooks.findIndex((hook) => hook.on === on);
    if (at >= 0) take(hooks.splice(at, 1)[0].step);
  }

  const sideEffect = workflow(
    ({ id }, context) =>
      new Promise((resolve, reject) => {
        const run = { id, context, resolve, reject, children: [] };
        runs.push(run);
        trace.push({ phase: 'run', id });
        context.signal.addEventListener('abort', () => fire('abort'));
        fire('run');
      }),
  );

  const actions = allOptions.map(({ isKeyed, scope, ...options }, at) =>
    createAsyncAction(`x${at}`, sideEffect, {
      ...options,
      key: isKeyed ? ({ key }) => key : undefined,
      scope: scope === 'by key' ? ({ key }) => key : scope,
    }),
  );

  store.subscribe(() => {
    const { payload, meta } = log.at(-1);
    const id = (meta.spud.phase === 'started' ? payload : payload?.params)?.id;
    trace.push({ ...meta.spud, id, payload });
    fire(meta.spud.phase);
  });

  function send({ action, key, debounce }, parent) {
    const { isKeyed, scope } = allOptions[action];
    const request = {
      id: requests.length,
      action,
      lane: `${action} ${isKeyed && key}`,
      scope: scope === 'by key' ? key : scope,
      parent,
      isLate: parent?.context.signal.aborted,
    };
    requests.push(request);
    request.task = (parent?.context.dispatch ?? dispatch)(
      actions[action]({ id: request.id, key }, { debounce }),
    );
    request.task.settled().then((outcome) => (request.outcome = outcome));
    return request;
  }

  const withRun = (act) => (step) => runs.length && act(pick(runs, step.back), step);

  const STEPS = {
    start: (step) => send(step),
    spawn: withRun((run, step) => {
      const child = send(step, run);
      run.children.push(child);
      child.task.catch(step.isCaught ? ignore : run.reject);
    }),
    pause: withRun((run, { time }) => run.context.delay(time)),
    resolve: withRun((run) => run.resolve(`result ${run.id}`)),
    reject: withRun((run) => run.reject(`error ${run.id}`)),
    cancelTask: ({ back }) => pick(requests, back)?.task?.cancel(),
    cancel: ({ action }) => dispatch(actions[action].cancel()),
    clear: () => dispatch(clearAll()),
    tick: () => jest.advanceTimersByTime(1),
    hook: (hook) => hooks.push(hook),
  };
  const take = (step) => STEPS[step.name](step);

  async function play(step) {
    take(step);
    await flush();
  }

  /** Lets time pass, and ends each workflow only once its children have. So a deadlock stays. */
  async function drain() {
    hooks.length = 0;
    for (let left = 300; left && requests.some(({ outcome }) => !outcome); left--) {
      for (const { id, resolve, children } of runs) {
        if (children.every(({ outcome }) => outcome)) resolve(`result ${id}`);
      }
      await flush();
      await play({ name: 'tick' });
    }
  }

  return { store, trace, requests, errors, play, drain };
}
