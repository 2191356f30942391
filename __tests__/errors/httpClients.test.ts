import { CLIENTS } from '../support/clients';
import { runScript } from '../support/node';

const BODY = { status: 'fail', errors: [{ message: 'taken' }], next: '/a?page=2', value: 1 };

// Most of these ship only ES modules, so they run in a process of their own, on the built package.
const { stdout, stderr } = runScript(`${CLIENTS}
  import { createServer } from 'node:http';
  const listen = (server) => new Promise((resolve) =>
    server.listen(0, '127.0.0.1', () => resolve('http://127.0.0.1:' + server.address().port)));
  const server = createServer((request, response) => {
    const status = parseInt(request.url.slice(1));
    if (!status) return request.socket.destroy();
    response.writeHead(status, { 'content-type': 'application/json' }).end('${JSON.stringify(BODY)}');
  });
  const closed = createServer();
  const [origin, nowhere] = [await listen(server), await listen(closed)];
  closed.close();
  const urls = {
    404: origin + '/404', 422: origin + '/422', 503: origin + '/503', dropped: origin + '/drop',
    refused: nowhere + '/', userInfo: origin.replace('//', '//wren:SECRET@') + '/422',
  };
  const report = {};
  for (const [client, post] of Object.entries(clients)) {
    report[client] = {};
    for (const [name, url] of Object.entries(urls)) {
      const x = spud.createAsyncAction(client + name, () => post(url + '?token=SECRET', { password: 'SECRET' }));
      const { error } = await store.dispatch(x()).settled();
      const stored = spud.selectAsyncState(store.getState(), x).error;
      report[client][name] = { stored, isTransient: spud.isTransient(error) };
    }
  }
  process.stdout.write(JSON.stringify(report), () => process.exit());
`);
if (!stdout) throw new Error(stderr);
const report = JSON.parse(stdout);

describe.each(Object.keys(report))('%s', (client) => {
  const cases = report[client];

  test('stores no query, user info, header or variable', () => {
    expect(cases.userInfo.stored.name).toBeDefined();
    expect(JSON.stringify(cases)).not.toContain('SECRET');
  });

  test('is transient for a 503 and a lost connection, and not for a 404 or a 422', () => {
    const transient = Object.keys(cases).filter((name) => cases[name].isTransient);
    expect(transient).toEqual(['503', 'dropped', 'refused']);
  });

  test('stores the HTTP status', () => expect(cases[422].stored.status).toBe(422));
});

test.each(['axios', 'ofetch', 'got', 'superagent', 'fetchJson', 'node-fetch'])(
  "%s keeps the server's body whole",
  (client) => expect(report[client][422].stored.data).toEqual(BODY),
);

test.each(['graphql-request', 'apollo', 'urql', 'wretch'])(
  "%s keeps the server's words",
  (client) => {
    expect(JSON.stringify(report[client][422].stored)).toContain('taken');
  },
);
