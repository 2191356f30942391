import { launchChromium } from '../../scripts/chromium';
import { serveExample } from '../support/example';

let browser, server, page, pageErrors, searches;

beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

beforeEach(async () => {
  let origin;
  ({ server, origin } = await serveExample('browser'));
  page = await browser.newPage({ viewport: { width: 1000, height: 660 } });
  pageErrors = [];
  searches = [];
  page.on('pageerror', (error) => pageErrors.push(error.message));
  page.on('request', (request) =>
    searches.push(...new URL(request.url()).searchParams.getAll('q')),
  );
  await page.goto(origin);
  await shown('8 found');
});

afterEach(async () => {
  server.kill();
  await page.close();
  expect(pageErrors).toEqual([]);
});

const shown = (text, scope = page) => scope.getByText(text, { exact: true }).first().waitFor();
const row = (name) => page.locator('#birds li', { hasText: name });
const logged = async () => (await page.locator('#log li').allTextContents()).reverse();

/** Types in one task, so that no debounce can end between two letters. */
const typeAtOnce = (text) =>
  page.locator('#search').evaluate((input, letters) => {
    for (const letter of letters) {
      input.value += letter;
      input.dispatchEvent(new Event('input'));
    }
  }, text);

test('quick typing sends one search, and the log shows the rest as superseded', async () => {
  await typeAtOnce('owl');
  await shown('1 found for “owl”');
  expect(await page.locator('#birds b').allTextContents()).toEqual(['Barn owl']);
  expect(searches).toEqual(['', 'owl']);
  expect((await logged()).slice(2)).toEqual([
    'search_STARTED "o"',
    'search_CANCELLED "o" superseded',
    'search_STARTED "ow"',
    'search_CANCELLED "ow" superseded',
    'search_STARTED "owl"',
    'search_DONE "owl"',
  ]);
});

test('typed text stays text, in the page and in the URL', async () => {
  const text = '<img src=x> & #é';
  await page.fill('#search', text);
  await shown(`0 found for “${text}”`);
  expect(searches.at(-1)).toBe(text);
  expect(await page.locator('img').count()).toBe(0);
});

test('a row has its own status, and a failure can be retried by keyboard', async () => {
  await page.focus('#search');
  await page.keyboard.type('nightjar');
  await shown('1 found for “nightjar”');
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  await shown('It flew off');
  expect(await page.locator(':focus').textContent()).toBe('Retry');
  await page.keyboard.press('Enter');
  await shown('Seen 1×');
  await page.fill('#search', '');
  await shown('8 found');
  const statuses = await page.locator('#birds .status').allTextContents();
  expect(statuses).toEqual(['', '', 'Seen 1×', '', '', '', '', '']);
});

test('a download shows progress, can be cancelled, and can finish', async () => {
  const progress = () => page.locator('progress').evaluate(({ value }) => value);
  await page.getByRole('button', { name: 'Download' }).click();
  await page.waitForFunction('document.querySelector("progress").value > 0');
  await page.getByRole('button', { name: 'Cancel' }).click();
  await shown('guide_CANCELLED toggled');
  expect(await progress()).toBe(0);
  await page.getByRole('button', { name: 'Download' }).click();
  await shown('20400 bytes');
  expect(await progress()).toBe(1);
});

test('a search, two reports and a download run side by side', async () => {
  await typeAtOnce('eur');
  await shown('5 found for “eur”');
  await page.getByRole('button', { name: 'Download' }).click();
  await row('robin').getByRole('button').click();
  await row('nightjar').getByRole('button').click();
  await shown('Seen 1×', row('robin'));
  await shown('It flew off', row('nightjar'));
  expect(await logged()).toEqual(expect.arrayContaining(['report_DONE 2', 'report_FAILED 3']));
  if (process.env.SCREENSHOT)
    await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
});
