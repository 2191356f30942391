import { launchChromium } from '../../scripts/chromium';
import { collectComplaints, serveExample } from '../support/example';
import { until } from '../support/until';

let browser, context, example, page, complaints;

beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

beforeEach(async () => {
  example = await serveExample('offline');
  context = await browser.newContext({ viewport: { width: 780, height: 515 } });
  complaints = collectComplaints(context, 422);
  page = await context.newPage();
  await page.goto(example.origin);
});

afterEach(async () => {
  example.server.kill();
  await context.close();
  expect(complaints).toEqual([]);
});

const toggle = (name) => page.getByRole('switch', { name });
const summary = () => page.getByRole('status').textContent();
const rowOf = (text) => page.getByRole('listitem').filter({ hasText: text });
const press = (name, text) => rowOf(text).getByRole('button', { name }).click();

const rows = (tab = page) =>
  tab.$$eval('li', (items) =>
    items.map((item) =>
      ['.text', '.mark'].map((part) => item.querySelector(part).textContent).join(': '),
    ),
  );

const countRecords = () =>
  page.evaluate(`new Promise((resolve) => {
    indexedDB.open('redux-spud').onsuccess = ({ target }) => {
      const request = target.result.transaction('outbox').objectStore('outbox').count();
      request.onsuccess = () => resolve(request.result);
    };
  })`);

async function onServer() {
  const notes = await (await fetch(`${example.origin}/api/notes`)).json();
  return notes.map(({ text }) => text);
}

async function add(...texts) {
  for (const text of texts) {
    await page.getByLabel('New note').fill(text);
    await page.getByRole('button', { name: 'Add note' }).click();
  }
}

test('a reload while offline keeps every note, and those that wait are then sent', async () => {
  const [saved, refused, first, second] = [
    'Barn owl over the meadow at dusk',
    'A dodo, I am almost sure',
    'Two herons by the weir',
    'Kingfisher under the old bridge',
  ];
  await add(saved);
  await until(rows, [`${saved}: Saved`]);
  await toggle('The server refuses').check();
  await add(refused);
  await until(summary, '1 refused');
  await toggle('The server refuses').uncheck();
  await toggle('Offline').check();
  await add(first, second);
  await until(countRecords, 3);

  await page.reload();
  await until(rows, [
    `${second}: Waiting`,
    `${first}: Waiting`,
    `${refused}: Refused`,
    `${saved}: Saved`,
  ]);
  expect(await summary()).toBe('2 changes waiting, 1 refused');
  expect(await toggle('Offline').isChecked()).toBe(true);
  expect(await onServer()).toEqual([saved]);
  if (process.env.OUTBOX_SCREENSHOT) {
    await page.getByLabel('New note').blur();
    await page.screenshot({ path: process.env.OUTBOX_SCREENSHOT });
  }

  await toggle('Offline').uncheck();
  await until(summary, '1 refused');
  expect(await onServer()).toEqual([saved, first, second]);
});

test('a refused note can be retried or discarded, and its text stays text', async () => {
  await toggle('The server refuses').check();
  await add('<b>wren</b>', 'dodo');
  await until(rows, ['dodo: Refused', '<b>wren</b>: Refused']);
  await toggle('The server refuses').uncheck();
  await press('Discard', 'dodo');
  await press('Retry', 'wren');
  await until(rows, ['<b>wren</b>: Saved']);
  expect(await summary()).toBe('All changes saved');
  expect(await onServer()).toEqual(['<b>wren</b>']);
  await until(countRecords, 0);
});

test('a note whose reply is lost to a reload is saved once', async () => {
  let posts = 0;
  await page.route('**/api/notes', (route) => {
    const isFirstPost = route.request().method() === 'POST' && ++posts === 1;
    // `fetch` reaches the server, and passes no reply on.
    return (isFirstPost ? route.fetch() : route.continue()).catch(() => {});
  });
  await add('wren');
  await until(onServer, ['wren']);
  expect(await rows()).toEqual(['wren: Sending']);
  await page.reload();
  await until(countRecords, 0);
  await until(rows, ['wren: Saved']);
  expect([posts, await onServer()]).toEqual([2, ['wren']]);
});

test('a second tab that is offline learns of the notes that the first has saved', async () => {
  const other = await context.newPage();
  await other.goto(example.origin);
  await other.getByRole('switch', { name: 'Offline' }).check();
  await add('wren');
  await until(() => rows(other), ['wren: Saved']);
});
