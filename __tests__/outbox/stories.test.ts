// A write crossed with each option of its action. Whatever the options, no write that was not replaced
// or withdrawn is lost, the order is kept, and every task and status comes to an end.
import { clearAll, createAsyncAction, validated, withRecovery, workflow } from 'redux-spud';
import { createDevice, httpError, pass, sleep } from '../support/outbox';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const MODES = ['parallel', 'latest', 'join', 'queue', 'keepLatest', 'toggle'];
const OPTIONS = [
  {},
  { debounce: 50 },
  { debounce: 50, maxWait: 70 },
  { scope: 'notes' },
  { scope: ({ text }) => text, limit: 1 },
  { key: ({ text }) => text[0] },
  { key: ({ text }) => text[0], scope: 'notes', debounce: 50, limit: 2, timeout: 500 },
];
const recover = createAsyncAction('refresh', () => sleep(5));
const read = createAsyncAction('read', () => sleep(20), { scope: 'notes' });
const flow = createAsyncAction(
  'flow',
  workflow((steps, context) => steps(context)),
  { timeout: 100, mapParams: () => null },
);
const ADAPTERS = [
  (send) => send,
  (send) => workflow(send),
  (send) => validated(send, { params: async (params) => params }),
  (send) => withRecovery(send, { when: () => true, recover }),
];

/** Gives numbers below `count`, the same ones for the same seed. */
const randomFrom = (seed) => (count) => (seed = (seed * 48271 + 11) % 2147483647) % count;

/** Plays one story of writes, outages, refusals, withdrawals and reloads. */
async function play(seed, concurrency, options, order) {
  const random = randomFrom(seed * 7919);
  const pick = (choices) => choices[random(choices.length)];
  const { open, server, disk } = createDevice();
  const adapt = pick(ADAPTERS);
  const actions = ({ send }) => ({
    save: createAsyncAction('save', adapt(send), { concurrency, optimistic: true, ...options }),
  });
  const story = [];
  /** By id, in the order of dispatch. */
  const writes = new Map();
  const logs = [];
  let app, unsettled, status;

  function load() {
    app = open({ actions, order, action: { scope: options.scope } });
    logs.push(app.log);
    unsettled = new Set();
  }
  function track(task) {
    const tasks = unsettled.add(task);
    task.settled().then(() => tasks.delete(task));
    return task;
  }
  function write(action, dispatch = app.dispatch) {
    const [text, controller] = [pick(['a1', 'a2', 'b1']), new AbortController()];
    const task = track(dispatch(action({ text }, { signal: controller.signal })));
    const isNew =
      !writes.has(task.requestId) && app.getState().outbox.some(({ id }) => id === task.requestId);
    if (isNew) writes.set(task.requestId, { text, type: action.type, controller });
    return task;
  }
  const someId = () => pick(app.getState().outbox)?.id ?? 'none';
  const setStatus = (code) => () => (status = code);
  const mayGoAhead = new Set();
  const discarded = new Set();

  const STEPS = {
    save: () => write(app.save),
    saveAgain: () => write(app.save),
    saveOnceMore: () => write(app.save),
    add: () => write(app.add),
    saveInWorkflow() {
      async function steps({ dispatch }) {
        const task = write(app.save, dispatch);
        mayGoAhead.add(task.requestId);
        await task;
      }
      track(app.dispatch(flow(steps)));
    },
    read: () => track(app.dispatch(read())),
    abort: () => writes.get(someId())?.controller.abort(),
    discard() {
      const id = someId();
      discarded.add(id);
      app.dispatch(app.outbox.discard(id));
    },
    retry: () => app.dispatch(app.outbox.retry()),
    flush: () => app.dispatch(app.outbox.flush()),
    clearAll: () => app.dispatch(clearAll()),
    logOutAndIn: () => [null, 'ann'].forEach(app.logIn),
    goDown: setStatus(503),
    refuse: setStatus(422),
    recover: setStatus(undefined),
    reload: load,
  };

  server.answer = async ({ key }) => {
    await sleep(10);
    if (status === 422) mayGoAhead.add(key);
    if (status) throw httpError(status);
  };
  status = pick([undefined, 503]);
  load();
  for (let count = 0; count < 14; count++) {
    const [name, time] = [pick(Object.keys(STEPS)), pick([undefined, undefined, 0, 5, 60, 400])];
    story.push(`${name} ${time}`);
    // A write is safe only once it is stored.
    if (name === 'reload') await pass();
    STEPS[name]();
    if (time !== undefined) await pass(time);
  }
  status = undefined;
  await pass(1000);
  STEPS.retry();
  STEPS.flush();
  await pass(5000);

  const reasons = new Map(
    logs
      .flat()
      .filter(({ payload }) => payload?.reason && payload.reason !== 'cleared')
      .map(({ meta, payload }) => [meta.spud.requestId, payload.reason]),
  );
  const arrived = [...new Set(server.received.map(({ key }) => key))];
  const ids = [...writes.keys()];
  function isExcused(id, at) {
    const { type, controller } = writes.get(id);
    const reason = reasons.get(id);
    if (reason === 'superseded')
      return ids.slice(at + 1).some((later) => writes.get(later).type === type);
    return discarded.has(id) || controller.signal.aborted || reason === 'toggled';
  }
  const isOneLine = order === 'all' || typeof options.scope !== 'function';
  const keepsOrder = (id) => isOneLine && !mayGoAhead.has(id) && writes.has(id);
  const ordered = arrived.filter(keepsOrder);
  const problems = {
    lost: ids.filter((id, at) => !arrived.includes(id) && !isExcused(id, at)),
    outOfOrder: ordered.filter((id, at) => ids.indexOf(id) < ids.indexOf(ordered[at - 1])),
    unsettled: [...unsettled],
    waiting: Object.values(app.getState().asyncStatus).filter(({ status }) => status === 'waiting'),
    left: [...app.listed(), ...disk.keys()],
    faults: [...app.faults, ...app.errors],
  };
  jest.clearAllTimers();
  const found = Object.entries(problems).filter(([, { length }]) => length);
  return {
    arrived: arrived.length,
    failure: found[0] && { seed, options, adapt: `${adapt}`, found, story: story.join(', ') },
  };
}

/** Set `STORY_RUNS` for more. */
const SEEDS = Number(process.env.STORY_RUNS ?? 14);

describe.each(['all', 'scope'])("with order '%s'", (order) => {
  test.each(MODES)("random stories under '%s' lose nothing, and end", async (concurrency) => {
    let arrivals = 0;
    for (let seed = 1; seed <= SEEDS; seed++) {
      const { arrived, failure } = await play(
        seed,
        concurrency,
        OPTIONS[seed % OPTIONS.length],
        order,
      );
      expect(failure).toBeUndefined();
      arrivals += arrived;
    }
    expect(arrivals).toBeGreaterThan(SEEDS);
  });
});
