import { faultOf } from '../../src/errors/isTransient';
import { ROOT, run } from '../support/node';

// Most of the clients ship only ES modules, so they run in a process of their own.
const { stdout, stderr } = run(process.execPath, [`${__dirname}/report.js`], ROOT, 60_000);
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

  test('keeps the Retry-After', () => expect(cases[429].wait).toBe(7000));
});

test.each(['axios', 'ofetch', 'got', 'superagent', 'fetchJson', 'node-fetch'])(
  "%s keeps the server's body whole",
  (client) => expect(report.clients[client][422].stored.data).toEqual(report.body),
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

test('a lost connection counts after a redirect, but not in the body of a refusal', () => {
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
  'the error for a web page with the status %p shows that status, or shows the page',
  (status) => {
    expect(exceptionsFor(status, status)).toEqual({
      'node-fetch': 'webPage',
      trpc: 'webPage',
      stripe: 'unknown',
      ...(status !== 522 && { 'supabase auth': 'webPage' }),
    });
  },
);

test("validated keeps a portal's page from counting as a success", () => {
  expect(report.validatedPage.stored.name).toBe('ValidationError');
});
