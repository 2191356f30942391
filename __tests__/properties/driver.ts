import { clearAll, createAsyncAction } from 'redux-spud';
import { flush, setUp } from '../support/store';
import { pick } from './scenario';

/** Takes a scenario's steps on a real store, and writes down all that happens, in order. */
export function createDriver({ isKeyed, ...options }) {
  const { store, dispatch, log, errors, stateOf } = setUp();
  const trace = [];
  const requests = [];
  const runs = [];
  const hooks = [];
  const keyOf = (key) => (isKeyed ? key : undefined);

  function fire(on) {
    const at = hooks.findIndex((hook) => hook.on === on);
    if (at >= 0) take(hooks.splice(at, 1)[0].step);
  }

  function sideEffect({ id }, { signal, attempt, progress }) {
    trace.push({ phase: 'run', id, attempt });
    signal.addEventListener('abort', () => {
      trace.push({ phase: 'abort', id });
      fire('abort');
    });
    return new Promise((resolve, reject) => runs.push({ id, resolve, reject, progress }));
  }

  const x = createAsyncAction('x', sideEffect, {
    ...options,
    key: isKeyed ? ({ key }) => key : undefined,
    mapError: (thrown) => thrown.name ?? thrown,
  });

  store.subscribe(() => {
    const { payload, meta } = log.at(-1);
    const { phase, key, requestId } = meta.spud;
    const id = (phase === 'started' ? payload : payload?.params)?.id;
    trace.push({ phase, id, key, requestId, payload, read: snapshot() });
    fire(phase);
  });

  function snapshot() {
    const keys = isKeyed ? ['a', 'b', '__proto__'] : [undefined];
    return { type: stateOf(x), keys: new Map(keys.map((key) => [key, stateOf(x, key)])) };
  }

  const STEPS = {
    start({ key, isCycle }) {
      const request = { id: requests.length, controller: new AbortController() };
      requests.push(request);
      trace.push({ phase: 'request', id: request.id, key: keyOf(key) });
      const { signal } = request.controller;
      request.task = dispatch((isCycle ? x.cycle : x)({ id: request.id, key }, { signal }));
      request.task.settled().then((outcome) => (request.outcome = outcome));
    },
    resolve: ({ back }) => pick(runs, back)?.resolve(`result ${pick(runs, back).id}`),
    reject: ({ back }) => pick(runs, back)?.reject(`error ${pick(runs, back).id}`),
    progress: ({ back }) => pick(runs, back)?.progress(1),
    cancelTask: ({ back }) => pick(requests, back)?.task?.cancel(),
    abort: ({ back }) => pick(requests, back)?.controller.abort(),
    cancel: ({ key }) => dispatch(x.cancel({ key: keyOf(key) })),
    reset: ({ key, purge }) => dispatch(x.reset({ key: keyOf(key), purge })),
    clear: () => dispatch(clearAll()),
    tick() {
      trace.push({ phase: 'tick' });
      jest.advanceTimersByTime(1);
    },
    hook: (hook) => hooks.push(hook),
  };
  const take = (step) => STEPS[step.name](step);

  async function play(step) {
    take(step);
    await flush();
    trace.push({ phase: 'rest' });
  }

  /** Resolves every run, and lets time pass, until every task has settled. */
  async function drain() {
    hooks.length = 0;
    for (let left = 1000; left && requests.some(({ outcome }) => !outcome); left--) {
      for (const { id, resolve } of runs) resolve(`result ${id}`);
      await flush();
      await play({ name: 'tick' });
    }
  }

  /** Drops the driver's own hold on every call. */
  function forget() {
    for (const list of [trace, requests, runs, errors]) list.length = 0;
  }

  return { store, trace, requests, errors, play, drain, forget };
}
