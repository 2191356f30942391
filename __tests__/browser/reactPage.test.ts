import { launchChromium } from '../../scripts/chromium';
import { serveExample } from '../support/example';

let browser, example, page, complaints, requests;

beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

beforeEach(async () => {
  example = await serveExample('react');
  page = await browser.newPage({ viewport: { width: 900, height: 520 } });
  [complaints, requests] = [[], []];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => {
    // The browser itself logs each 401.
    if (/error|warning/.test(message.type()) && !/401/.test(message.text()))
      complaints.push(message.text());
  });
  page.on('request', (request) => {
    const [, path] = request.url().split('/api');
    if (path) requests.push(`${request.method()} ${path}`);
  });
  await page.goto(example.origin);
  await shown('Barn owl');
});

afterEach(async () => {
  example.server.kill();
  await page.close();
  expect(complaints).toEqual([]);
});

const shown = (text) => page.getByText(text, { exact: true }).first().waitFor();
const press = (name) => page.getByRole('button', { name }).click();
const note = () => page.getByLabel('Your note');

test('the compiled page opens a session, and loads its list once in StrictMode', async () => {
  await shown('Session 1');
  expect(requests).toEqual(['GET /birds', 'POST /session', 'GET /birds']);
  expect(await page.evaluate("fetch('/main.js').then((reply) => reply.text())")).toMatch(
    /function BirdDetail\(t0\)/,
  );
});

test('a detail shows the bird that was picked last', async () => {
  for (const name of ['Eurasian wren', 'Grey heron', 'Barn owl']) await press(name);
  await shown('Tyto alba');
  expect(await page.getByRole('heading', { level: 2 }).allTextContents()).toEqual(['Barn owl']);
});

test('a note is saved through an expired session', async () => {
  await press('Barn owl');
  await note().waitFor();
  await Promise.all([page.waitForResponse('**/session'), press('Expire the session')]);
  requests.length = 0;
  await note().fill('Over the <b>meadow</b> at dusk');
  for (const text of ['Saving…', 'Saved', 'Session 2']) await shown(text);
  expect(requests).toEqual(['PUT /birds/6', 'POST /session', 'PUT /birds/6']);
  if (process.env.REACT_SCREENSHOT) await page.screenshot({ path: process.env.REACT_SCREENSHOT });
});

test('a note that is left at once is there on coming back', async () => {
  await press('Barn owl');
  await note().fill('Two chicks');
  for (const name of ['Grey heron', 'Barn owl']) await press(name);
  await shown('Tyto alba');
  expect(await note().inputValue()).toBe('Two chicks');
});
