import { buildSync } from 'esbuild';
import { launchChromium } from '../../scripts/chromium';
import { programOf } from './docs';
import { ROOT } from './node';
import { serve } from './server';

let browser, context, pageErrors;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

beforeEach(async () => {
  context = await browser.newContext();
  pageErrors = [];
  context.on('weberror', (event) => pageErrors.push(event.error().message));
});
afterEach(async () => {
  await context.close();
  expect(pageErrors).toEqual([]);
});

/** Scripts that spoil `localStorage`. */
export const FILL = `for (let size = 2 ** 23, key = 0; size >= 1; ) {
  try { localStorage['filler' + key++] = 'x'.repeat(size); } catch { size /= 2; }
}`;

export const FORBID = `Object.defineProperty(window, 'localStorage', {
  get() { throw new DOMException('Access is denied', 'SecurityError'); },
})`;

const HTML = '<link rel="icon" href="data:,"><script src="/recipe.js"></script>';

/**
 * Serves a docs page's own code, with its exports as the global `recipe`, and gives a function that
 * opens it in a tab. `edit` changes that code, and `handler` is the API.
 */
export async function serveRecipe(docsPage, edit, handler) {
  const [bundle] = buildSync({
    stdin: { contents: edit(programOf(docsPage)), loader: 'tsx', resolveDir: ROOT },
    bundle: true,
    globalName: 'recipe',
    write: false,
  }).outputFiles;
  const origin = await serve((request, response) => {
    // Chromium itself repeats a request that fails on a connection that it has used before.
    response.setHeader('connection', 'close');
    if (request.url === '/') response.writeHead(200, { 'content-type': 'text/html' }).end(HTML);
    else if (request.url === '/recipe.js') response.end(bundle.text);
    else handler(request, response);
  });

  return async function openTab(script) {
    const tab = await context.newPage();
    await tab.goto(origin);
    await tab.evaluate(`{ ${script} }; undefined`);
    return tab;
  };
}
