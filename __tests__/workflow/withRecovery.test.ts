import {
  clearAll,
  createAsyncAction,
  fetchJson,
  waitFor,
  whenIdle,
  withRecovery,
  workflow,
} from 'redux-spud';
import { sendJson, serve } from '../support/server';
import { cancelled, flush, manual, setUp, throwing } from '../support/store';

const when = (error) => error.status === 401;
const EXPIRED = { status: 401 };

/** A server that answers odd ids only after a refresh has ended, with what held on their arrival. */
async function setUpSession({ renewed = 'new', refreshStatus = 200, onRefresh } = {}) {
  const bed = setUp();
  const requests = [];
  let token = 'old';
  const origin = await serve(async ({ url, headers }, response) => {
    requests.push(url);
    if (url === '/refresh') {
      onRefresh?.(bed);
      return sendJson(response, renewed, refreshStatus);
    }
    const id = Number(url.slice(1));
    if (id % 2) await refreshed;
    sendJson(response, id, headers.authorization === 'new' ? 200 : 401);
  });
  const fetchApi = fetchJson.withDefaults({
    baseUrl: origin,
    headers: () => ({ authorization: token }),
  });
  const refresh = createAsyncAction(
    'refresh',
    fetchApi(() => '/refresh', { select: (data) => (token = data) }),
  );
  const refreshed = waitFor(
    bed.store,
    (action) => refresh.match(action) && !refresh.started.match(action),
  );
  const load = createAsyncAction(
    'load',
    withRecovery(fetchApi(String), { when, recover: refresh }),
  );
  const ids = Array.from({ length: 20 }, (_, id) => id);
  const outcomes = await Promise.all(ids.map((id) => bed.dispatch(load(id)).settled()));
  await whenIdle(bed.store);
  expect(requests.filter((url) => url === '/refresh')).toHaveLength(1);
  return { ...bed, ids, outcomes, requests };
}

test('twenty calls meet an expired token: one refresh, twenty results, no failure', async () => {
  const { outcomes, ids, phases } = await setUpSession();
  expect(outcomes.map(({ result }) => result)).toEqual(ids);
  expect(phases().sort()).toEqual([...Array(21).fill('done'), ...Array(21).fill('started')]);
});

test.each([
  ['a 401 that stays', { renewed: 'bad' }, 41],
  ['a refresh that fails', { refreshStatus: 500 }, 21],
])('after %s, each call fails with its own error', async (_, options, count) => {
  const { outcomes, ids, requests } = await setUpSession(options);
  expect(outcomes.map(({ error }) => [error.status, error.data])).toEqual(
    ids.map((id) => [401, id]),
  );
  expect(requests).toHaveLength(count);
});

test('a log-out during the refresh ends every call, and leaves nothing', async () => {
  const { outcomes, slice, errors } = await setUpSession({
    onRefresh: ({ dispatch }) => dispatch(clearAll()),
  });
  expect(outcomes).toEqual(Array(20).fill(cancelled('cleared')));
  expect([slice(), errors]).toEqual([{}, []]);
});

function setUpByHand(refreshOptions, loadOptions) {
  const [refreshes, loads] = [manual(), manual()];
  const refresh = createAsyncAction('refresh', refreshes.sideEffect, refreshOptions);
  const load = createAsyncAction(
    'load',
    withRecovery(loads.sideEffect, { when, recover: refresh }),
    loadOptions,
  );
  const bed = setUp();
  async function expire() {
    const task = bed.dispatch(load());
    loads.runs.at(-1).reject(EXPIRED);
    await flush();
    return { task };
  }
  return { ...bed, refresh, load, refreshes: refreshes.runs, loads: loads.runs, expire };
}

test('a call that begins during a recovery waits, and cancelling the first does not stop it', async () => {
  const { dispatch, load, loads, refreshes, expire } = setUpByHand();
  (await expire()).task.cancel();
  dispatch(load('late'));
  await flush();
  expect([loads.length, refreshes[0].context.signal.aborted]).toEqual([1, false]);
  refreshes[0].resolve();
  await flush();
  expect(loads.map(({ params }) => params)).toEqual([undefined, 'late']);
  await expire();
  expect(refreshes).toHaveLength(2);
});

test.each(['parallel', 'latest', 'toggle', 'queue'])(
  "under %s, the app's own refresh is shared",
  async (concurrency) => {
    const { dispatch, refresh, loads, refreshes, expire } = setUpByHand({ concurrency });
    dispatch(refresh());
    await expire();
    refreshes[0].resolve();
    await flush();
    expect([refreshes.length, loads.length]).toEqual([1, 2]);
  },
);

test('a recovery that is superseded is followed by the newer one', async () => {
  const { dispatch, refresh, loads, refreshes, expire } = setUpByHand({ concurrency: 'latest' });
  await expire();
  dispatch(refresh());
  await flush();
  refreshes[1].resolve();
  await flush();
  expect([refreshes.length, loads.length]).toEqual([2, 2]);
});

test('a recovery runs in the scope that its waiting call holds', async () => {
  const { loads, refreshes, expire } = setUpByHand({ scope: 'api' }, { scope: 'api' });
  await expire();
  refreshes[0].resolve();
  await flush();
  expect(loads).toHaveLength(2);
});

test('another error is not recovered from', async () => {
  const { dispatch, load, loads, refreshes } = setUpByHand();
  const task = dispatch(load());
  loads[0].reject({ status: 500 });
  await expect(task).rejects.toEqual({ status: 500 });
  expect(refreshes).toEqual([]);
});

test.each([
  ['a plain side effect', (steps) => steps],
  ['a workflow', workflow],
])('a recovery that is %s and needs a recovery itself does not hang', async (_, wrap) => {
  const recovering = (sideEffect) => withRecovery(sideEffect, { when, recover: () => refresh() });
  const load = createAsyncAction('load', recovering(throwing(EXPIRED)), { limit: 1 });
  const refresh = createAsyncAction(
    'refresh',
    recovering(wrap((_, { dispatch }) => dispatch(load()))),
  );
  const { dispatch } = setUp();
  await expect(dispatch(load())).rejects.toBe(EXPIRED);
});

test.each([
  ['around', (steps, options) => withRecovery(workflow(steps), options)],
  ['inside', (steps, options) => workflow(withRecovery(steps, options))],
])('it works %s a workflow', async (_, compose) => {
  const child = createAsyncAction(
    'child',
    jest.fn().mockRejectedValueOnce(EXPIRED).mockResolvedValue(1),
  );
  const recover = createAsyncAction('refresh', () => {});
  const x = createAsyncAction(
    'x',
    compose((_, { dispatch }) => dispatch(child()), { when, recover }),
  );
  const { dispatch, log } = setUp();
  expect(await dispatch(x())).toBe(1);
  expect(log.find(recover.done.match).meta.spud.parentId).toBeUndefined();
});

test('bad options are named', async () => {
  expect(() => withRecovery(String, { when })).toThrow(/"recover" of withRecovery/);
  expect(() => withRecovery(String, { recover: String, when: 401 })).toThrow(/"when"/);
  const x = createAsyncAction(
    'x',
    withRecovery(throwing(EXPIRED), { when, recover: () => ({ type: 'a' }) }),
  );
  await expect(setUp().dispatch(x())).rejects.toThrow(/"recover" to be an async action/);
});

test('it runs with a context made by hand', async () => {
  const { dispatch } = setUp();
  const recover = createAsyncAction('refresh', () => {});
  const sideEffect = jest.fn().mockRejectedValueOnce(EXPIRED).mockResolvedValue(1);
  const recovering = withRecovery(sideEffect, { when, recover });
  expect([await recovering(0, { dispatch }), await recovering(0, {})]).toEqual([1, 1]);
});
