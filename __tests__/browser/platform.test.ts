import { buildSync } from 'esbuild';
import { launchChromium } from '../../scripts/chromium';
import { ROOT } from '../support/node';
import { sendJson, sendPart, serve } from '../support/server';

const contents = `import { applyMiddleware, legacy_createStore } from 'redux';
  import * as spud from 'redux-spud';
  const { dispatch } = legacy_createStore(spud.asyncStatusReducer, applyMiddleware(spud.spudMiddleware));
  Object.assign(window, spud, { start: (effect) => dispatch(spud.createAsyncAction('x', effect)()) });`;
const [bundle] = buildSync({
  stdin: { contents, resolveDir: ROOT },
  bundle: true,
  write: false,
}).outputFiles;

let browser, page, pageErrors;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

beforeEach(async () => {
  page = await browser.newPage();
  pageErrors = [];
  page.on('pageerror', (error) => pageErrors.push(error.message));
  const origin = await serve(({ url, headers, socket }, response) => {
    const [, first, rest] = /^\/(\w*).?(.*)/.exec(url);
    if (first === 'drop') socket.destroy();
    else if (first === 'redirect') response.writeHead(302, { location: rest }).end();
    else if (Number(first)) sendPart(response, Number(first), rest);
    else sendJson(response, [url, headers.authorization]);
  });
  await page.goto(origin);
  await page.addScriptTag({ content: bundle.text });
});
afterEach(() => expect(pageErrors).toEqual([]));

test("cancelling the browser's own Observable tears it down", async () => {
  const isClosed = await page.evaluate(`{
    let isClosed = false;
    const source = new Observable((subscriber) => subscriber.addTeardown(() => (isClosed = true)));
    start(streamed(() => source)).cancel();
    isClosed;
  }`);
  expect(isClosed).toBe(true);
});

test('a relative base URL gets the default headers', async () => {
  const script = `start(fetchJson.withDefaults({ baseUrl: '/api', headers: { authorization: 'a' } })(() => '/b'))`;
  expect(await page.evaluate(script)).toEqual(['/api/b', 'a']);
});

test('a dropped connection is transient, and a refused URL is not, nor is it quoted', async () => {
  const failure = (url) =>
    page.evaluate(
      `start(fetchJson(() => ${url})).catch((error) => [isTransient(error), error.message])`,
    );
  expect(await failure("'/drop'")).toEqual([true, 'Failed to fetch']);
  const refusal = await failure("location.origin.replace('//', '//a:SECRET@') + '?b=SECRET'");
  expect(refusal).toEqual([false, expect.not.stringContaining('SECRET')]);
});

test('a cut 200 is transient, and a cut or stalled 401 keeps its status', async () => {
  const failure = (url) =>
    page.evaluate(
      `start(fetchJson(() => '${url}')).catch((error) => [isTransient(error), error.status])`,
    );
  expect(await failure('/200/cut')).toEqual([true, undefined]);
  expect(await failure('/401/cut')).toEqual([false, 401]);
  expect(await failure('/401/stall')).toEqual([false, 401]);
});

/** Another origin that lets the page send any header, and the headers that it has been sent. */
async function serveStranger() {
  const heard = [];
  const origin = await serve(({ method, headers }, response) => {
    if (method !== 'OPTIONS') heard.push([headers.authorization, headers['x-key']]);
    response.setHeader('access-control-allow-origin', '*');
    response.setHeader('access-control-allow-headers', 'authorization, x-key');
    sendJson(response, 1);
  });
  return { origin, heard };
}

const fetchWithKeys = (request, baseUrl = '/') =>
  page.evaluate(
    ([request, baseUrl]) => {
      const headers = { authorization: 'a', 'x-key': 'b' };
      const sideEffect = window.fetchJson.withDefaults({ baseUrl, headers })(() => request);
      return window.start(sideEffect).catch((error) => [window.isTransient(error), error.status]);
    },
    [request, baseUrl],
  );

test("default headers go to the page's own origin, and not to a host that a path hides", async () => {
  const { origin, heard } = await serveStranger();
  const host = origin.replace('http://', '');
  for (const url of [`\\${host}`, `\t/${host}`, `//${host}`, origin]) await fetchWithKeys(url);
  expect(heard).toEqual(new Array(4).fill([undefined, undefined]));
  expect(await fetchWithKeys(`${page.url()}b`, '/api')).toEqual(['/b', 'a']);
});

test('a header other than authorization follows a redirect, unless that is manual', async () => {
  const { origin, heard } = await serveStranger();
  const url = `/redirect?${origin}`;
  expect(await fetchWithKeys({ url, redirect: 'manual' })).toEqual([false, 0]);
  expect(heard).toEqual([]);
  await fetchWithKeys(url);
  expect(heard).toEqual([[undefined, 'b']]);
});
