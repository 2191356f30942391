import { faultOf } from '../../src/errors/isTransient';
import { CLIENTS } from '../support/clients';
import { runScript } from '../support/node';

const BODY = { status: 'fail', errors: [{ message: 'taken' }], next: '/a?page=2', value: 1 };

const PAGE = '<!DOCTYPE html>\n<html><body>Log in</body></html>';

// Most of these ship only ES modules, so they run in a process of their own, on the built package.
const { stdout, stderr } = runScript(`${CLIENTS}
  import { createServer } from 'node:http';
  import { createHTTPHandler } from '@trpc/server/adapters/standalone';
  import { initTRPC, TRPCError } from '@trpc/server';
  import { httpBatchLink } from '@trpc/client';
  const listen = (server) => new Promise((resolve) =>
    server.listen(0, '127.0.0.1', () => resolve('http://127.0.0.1:' + server.address().port)));
  const server = createServer((request, response) => {
    const [, first, how] = request.url.split(/[/?]/);
    const status = parseInt(first);
    if (first === 'silent') return;
    if (!status) return request.socket.destroy();
    if (how === 'page') return response.writeHead(status, { 'content-type': 'text/html' }).end(${JSON.stringify(PAGE)});
    response.writeHead(status, { 'content-type': 'application/json', location: nowhere, ...(status === 429 && { 'retry-after': '7' }) });
    if (how === 'cut') return response.write('{"a"', () => request.socket.end());
    if (how === 'throttled') return response.end('{"__type":"ThrottlingException"}');
    response.end(JSON.stringify(how === 'sdk' ? { error: { message: 'no', code: -1 } } : ${JSON.stringify(BODY)}));
  });
  const closed = createServer();
  const [origin, nowhere] = [await listen(server), await listen(closed)];
  closed.close();

  let count = 0;
  /** What is stored of the failure, and how long the default back-off waits after it. */
  async function failureOf(sideEffect) {
    const x = spud.createAsyncAction('x' + count++, sideEffect);
    const { error } = await store.dispatch(x()).settled();
    const stored = spud.selectAsyncState(store.getState(), x).error;
    const again = spud.createAsyncAction('x' + count++, () => Promise.reject(error), { retry: 1 });
    const { setTimeout } = globalThis;
    const wait = await new Promise((resolve) => {
      globalThis.setTimeout = (run, time, ...rest) => (resolve(time), setTimeout(run, time, ...rest));
      store.dispatch(again());
    });
    globalThis.setTimeout = setTimeout;
    store.dispatch(again.cancel());
    return { stored, wait, isTransient: spud.isTransient(error) };
  }

  const report = { clients: {}, sdks: {} };
  for (const [group, posters] of Object.entries({ clients, sdks })) {
    const isSdk = group === 'sdks';
    const at = (status) => origin + '/' + status + (isSdk ? '/sdk' : '');
    const urls = {
      404: at(404), 422: at(422), 429: at(429), 503: at(503), dropped: origin + '/drop',
      refused: nowhere + '/', cut: origin + '/200/cut',
      ...(!isSdk && { userInfo: origin.replace('//', '//wren:SECRET@') + '/422' }),
    };
    for (const [client, post] of Object.entries(posters)) {
      const cases = (report[group][client] = {});
      for (const [name, url] of Object.entries(urls)) {
        cases[name] = await failureOf(() => post(isSdk ? url : url + '?token=SECRET', { password: 'SECRET' }));
      }
    }
  }

  report.pages = {};
  for (const status of [200, 507, 511, 522]) {
    report.pages[status] = {};
    for (const [client, post] of Object.entries({ ...clients, ...sdks })) {
      report.pages[status][client] = await post(origin + '/' + status + '/page', {}).then(() => null, spud.serializeError);
    }
  }

  report.timeouts = {};
  for (const name of ['aws', 'stripe', 'openai', 'firebase']) {
    report.timeouts[name] = (await failureOf(() => sdks[name](origin + '/silent', {}, 20))).isTransient;
  }
  report.throttled = await failureOf(() => sdks.aws(origin + '/400/throttled'));
  report.cutRefusal = await failureOf(() => clients.got(origin + '/401/cut', {}));
  report.lostAfterRedirect = await failureOf(() => clients.got(origin + '/303', {}));

  const t = initTRPC.create();
  const router = t.router({ fail: t.procedure.input(String).query(({ input: code }) => { throw new TRPCError({ code }); }) });
  const url = await listen(createServer(createHTTPHandler({ router })));
  const batching = createTRPCUntypedClient({ links: [httpBatchLink({ url })] });
  const batch = await Promise.allSettled(['SERVICE_UNAVAILABLE', 'NOT_FOUND'].map((code) => batching.query('fail', code)));
  report.batch = batch.map(({ reason }) => [reason.meta.response.status, spud.serializeError(reason).status, spud.isTransient(reason)]);

  process.stdout.write(JSON.stringify(report), () => process.exit());
`);
if (!stdout) throw new Error(stderr);
const report = JSON.parse(stdout);

const transientIn = (cases) => Object.keys(cases).filter((name) => cases[name].isTransient);

describe.each(Object.keys(report.clients))('%s', (client) => {
  const cases = report.clients[client];

  test('stores no query, user info, header or variable', () => {
    expect(cases.userInfo.stored.name).toBeDefined();
    expect(JSON.stringify(cases)).not.toContain('SECRET');
  });

  test('is transient for a 429, a 503 and a lost connection, and not for a 404 or a 422', () => {
    expect(transientIn(cases)).toEqual(['429', '503', 'dropped', 'refused', 'cut']);
  });

  test('stores the HTTP status', () => expect(cases[422].stored.status).toBe(422));

  test('has its Retry-After kept', () => expect(cases[429].wait).toBe(7000));
});

test.each(['axios', 'ofetch', 'got', 'superagent', 'fetchJson', 'node-fetch'])(
  "%s keeps the server's body whole",
  (client) => expect(report.clients[client][422].stored.data).toEqual(BODY),
);

test.each(['graphql-request', 'apollo', 'urql', 'wretch'])(
  "%s keeps the server's words",
  (client) => {
    expect(JSON.stringify(report.clients[client][422].stored)).toContain('taken');
  },
);

describe.each(Object.keys(report.sdks))('%s', (sdk) => {
  const cases = report.sdks[sdk];

  test('stores the HTTP status, and no key or input', () => {
    const statuses = [404, 422, 429, 503];
    expect(statuses.map((status) => cases[status].stored.status)).toEqual(statuses);
    expect(JSON.stringify(cases)).not.toContain('SECRET');
  });

  test('is transient for a 429, a 503 and a lost connection, and not for a 404 or a 422', () => {
    // Firebase reports a cut reply as one that is not JSON.
    const cut = sdk === 'firebase' ? [] : ['cut'];
    expect(transientIn(cases)).toEqual(['429', '503', 'dropped', 'refused', ...cut]);
  });
});

test('Retry-After is kept for each SDK whose error has the headers', () => {
  const kept = Object.keys(report.sdks).filter((sdk) => report.sdks[sdk][429].wait === 7000);
  expect(kept).toEqual(['aws', 'trpc', 'supabase functions', 'stripe', 'openai']);
});

test("an SDK's own timeout is transient", () => {
  expect(report.timeouts).toEqual({ aws: true, stripe: true, openai: true, firebase: true });
});

test("AWS's throttling is transient, though its status is 400", () => {
  expect(report.throttled).toMatchObject({ isTransient: true, stored: { status: 400 } });
});

test('a refusal stands though its body is cut, and a redirect does not hide a lost connection', () => {
  expect(report.cutRefusal).toMatchObject({ isTransient: false, stored: { status: 401 } });
  expect(report.lostAfterRedirect.isTransient).toBe(true);
});

test('each call of a tRPC batch has its own status', () => {
  expect(report.batch).toEqual([
    [207, 503, true],
    [207, 404, false],
  ]);
});

/** For each client that fails on a web page with this status, its fault if that is not `usual`. */
function exceptionsFor(status, usual) {
  const faults = Object.entries(report.pages[status]).map(([client, error]) => [
    client,
    error ? (faultOf(error) ?? 'unknown') : 'succeeds',
  ]);
  return Object.fromEntries(faults.filter(([, fault]) => fault !== usual));
}

test("a portal's page is known as one wherever the client's error shows it", () => {
  expect(exceptionsFor(200, 'webPage')).toEqual({
    axios: 'succeeds',
    ofetch: 'succeeds',
    superagent: 'succeeds',
    openai: 'succeeds',
    'supabase functions': 'succeeds',
    'supabase auth': 'network',
    stripe: 'unknown',
    firebase: 'unknown',
  });
});

test.each([507, 511, 522])(
  'a page with the status %p keeps it, or is known as a page',
  (status) => {
    expect(exceptionsFor(status, status)).toEqual({
      'node-fetch': 'webPage',
      trpc: 'webPage',
      stripe: 'unknown',
      ...(status !== 522 && { 'supabase auth': 'webPage' }),
    });
  },
);
