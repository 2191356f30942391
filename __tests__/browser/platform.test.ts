import { buildSync } from 'esbuild';
import { launchChromium } from '../../scripts/chromium';
import { ROOT } from '../support/node';
import { sendJson, serve } from '../support/server';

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
  const origin = await serve(({ url, headers, socket }, response) =>
    url === '/drop' ? socket.destroy() : sendJson(response, [url, headers.authorization]),
  );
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
