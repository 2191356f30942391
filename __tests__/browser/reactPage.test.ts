import { launchChromium } from '../../scripts/chromium';
import { collectComplaints, serveExample } from '../support/example';

let browser, example, page, complaints, requests;

beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

beforeEach(async () => {
  example = await serveExample('react');
  page = await browser.newPage({ viewport: { width: 900, height: 560 } });
  complaints = collectComplaints(page.context(), 401);
  requests = [];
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
const press = (name) => page.getByRole('button', { name, exact: true }).click();
const starred = () =>
  page
    .getByRole('button', { pressed: true })
    .evaluateAll((all) => all.map((each) => each.ariaLabel));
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

test('stars show before the server answers, and a refusal takes back only its own', async () => {
  let letThrough;
  const isLetThrough = new Promise((resolve) => (letThrough = resolve));
  await page.route('**/birds/*', (route) => isLetThrough.then(() => route.continue()));
  for (const name of ['Star Barn owl', 'Star European nightjar']) await press(name);
  expect(await starred()).toEqual(['Star European nightjar', 'Star Barn owl']);

  letThrough();
  await shown('That star was not saved.');
  expect(await starred()).toEqual(['Star Barn owl']);
  if (process.env.STAR_SCREENSHOT) await page.screenshot({ path: process.env.STAR_SCREENSHOT });
  await page.reload();
  await shown('Barn owl');
  expect(await starred()).toEqual(['Star Barn owl']);
  expect(complaints.splice(0)).toEqual([expect.stringContaining('status of 403')]);
});
