// Makes each client fail against a loopback server, and prints what the built package makes of it.
import { createServer } from 'node:http';
import { createHTTPHandler } from '@trpc/server/adapters/standalone';
import { initTRPC, TRPCError } from '@trpc/server';
import { createTRPCUntypedClient, httpBatchLink } from '@trpc/client';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { z } from 'zod';
import * as spud from '../../dist/esm/index.js';
import { clients, sdks } from './posters.js';

const BODY = { status: 'fail', errors: [{ message: 'taken' }], next: '/a?page=2', value: 1 };

const PAGE = '<!DOCTYPE html>\n<html><body>Log in</body></html>';

const store = legacy_createStore(
  combineReducers({ asyncStatus: spud.asyncStatusReducer }),
  applyMiddleware(spud.spudMiddleware),
);

const listen = (server) =>
  new Promise((resolve) =>
    server.listen(0, '127.0.0.1', () => resolve('http://127.0.0.1:' + server.address().port)),
  );
const server = createServer((request, response) => {
  const [, first, how] = request.url.split(/[/?]/);
  const status = parseInt(first);
  if (first === 'silent') return;
  if (!status) return request.socket.destroy();
  if (how === 'page') return response.writeHead(status, { 'content-type': 'text/html' }).end(PAGE);
  response.writeHead(status, {
    'content-type': 'application/json',
    location: nowhere,
    ...(status === 429 && { 'retry-after': '7' }),
  });
  if (how === 'cut') return response.write('{"a"', () => request.socket.end());
  if (how === 'throttled') return response.end('{"__type":"ThrottlingException"}');
  response.end(JSON.stringify(how === 'sdk' ? { error: { message: 'no', code: -1 } } : BODY));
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

const report = { body: BODY, clients: {}, sdks: {} };
for (const [group, posters] of Object.entries({ clients, sdks })) {
  const isSdk = group === 'sdks';
  const at = (status) => origin + '/' + status + (isSdk ? '/sdk' : '');
  const urls = {
    404: at(404),
    422: at(422),
    429: at(429),
    503: at(503),
    dropped: origin + '/drop',
    refused: nowhere + '/',
    cut: origin + '/200/cut',
    ...(!isSdk && { userInfo: origin.replace('//', '//wren:SECRET@') + '/422' }),
  };
  for (const [client, post] of Object.entries(posters)) {
    const cases = (report[group][client] = {});
    for (const [name, url] of Object.entries(urls)) {
      cases[name] = await failureOf(() =>
        post(isSdk ? url : url + '?token=SECRET', { password: 'SECRET' }),
      );
    }
  }
}

report.pages = {};
for (const status of [200, 507, 511, 522]) {
  report.pages[status] = {};
  for (const [client, post] of Object.entries({ ...clients, ...sdks })) {
    report.pages[status][client] = await post(origin + '/' + status + '/page', {}).then(
      () => null,
      spud.serializeError,
    );
  }
}

const checked = spud.validated(async () => (await clients.axios(origin + '/200/page', {})).data, {
  result: z.object({ id: z.number() }),
});
report.validatedPage = await failureOf(checked);

report.timeouts = {};
for (const name of ['aws', 'stripe', 'openai', 'firebase']) {
  report.timeouts[name] = (
    await failureOf(() => sdks[name](origin + '/silent', {}, 20))
  ).isTransient;
}
report.throttled = await failureOf(() => sdks.aws(origin + '/400/throttled'));
report.cutRefusal = await failureOf(() => clients.got(origin + '/401/cut', {}));
report.lostAfterRedirect = await failureOf(() => clients.got(origin + '/303', {}));

const t = initTRPC.create();
const router = t.router({
  fail: t.procedure.input(String).query(({ input: code }) => {
    throw new TRPCError({ code });
  }),
});
const url = await listen(createServer(createHTTPHandler({ router })));
const batching = createTRPCUntypedClient({ links: [httpBatchLink({ url })] });
const batch = await Promise.allSettled(
  ['SERVICE_UNAVAILABLE', 'NOT_FOUND'].map((code) => batching.query('fail', code)),
);
report.batch = batch.map(({ reason }) => [
  reason.meta.response.status,
  spud.serializeError(reason).status,
  spud.isTransient(reason),
]);

process.stdout.write(JSON.stringify(report), () => process.exit());
