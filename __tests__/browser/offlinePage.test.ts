import { launchChromium } from '../../scripts/chromium';
import { collectComplaints, serveExample } from '../support/example';
import { until } from '../support/until';

let browser, context, example, page, complaints;

beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

beforeEach(async () => {
  example = await serveExample('offline');
  context = await browser.newContext({ viewport: { width: 780, height: 555 } });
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
      ['.text', '.status'].map((part) => item.querySelector(part).textContent).join(': '),
    ),
  );

const details = () =>
  page.$$eval('small', (all) =>
    all.map(({ children }) =>
      Array.from(children)
        .flatMap((part) => part.textContent || [])
        .join(', '),
    ),
  );

/** The width of each photo that the page has managed to show. */
const photoWidths = () => page.$$eval('img[src]', (all) => all.map((image) => image.naturalWidth));

const countRecords = () =>
  page.evaluate(`new Promise((resolve) => {
    indexedDB.open('redux-spud').onsuccess = ({ target }) => {
      const request = target.result.transaction('outbox').objectStore('outbox').count();
      request.onsuccess = () => resolve(request.result);
    };
  })`);

const savedNotes = async () => (await fetch(`${example.origin}/api/notes`)).json();
const onServer = async () => (await savedNotes()).map(({ text }) => text);

const KINGFISHER = `<svg width="200" height="150" style="background:linear-gradient(#bfe0c8 65%,#5fa3b5 0)">
  <path d="M20 122l180-14" stroke="#6b4a2f" stroke-width="7"/>
  <path d="M78 96L52 128l40-22z" fill="#0f5f8f"/>
  <ellipse cx="101" cy="86" rx="25" ry="31" fill="#e8822a"/>
  <path d="M100 52C70 62 66 96 72 112c26-10 36-36 28-60z" fill="#1488b8"/>
  <circle cx="108" cy="48" r="20" fill="#1488b8"/>
  <path d="M125 42l44 9-43 5z" fill="#222"/><circle cx="115" cy="45" r="3.5" fill="#111"/>
</svg>`;

/** Picks a picture for the next note, and gives its bytes. */
async function pickPhoto() {
  const easel = await browser.newPage();
  await easel.setContent(KINGFISHER);
  const buffer = await easel.locator('svg').screenshot();
  await easel.close();
  await page
    .getByLabel('Photo', { exact: true })
    .setInputFiles({ name: 'bird.png', mimeType: 'image/png', buffer });
  return buffer;
}

async function openTab() {
  const tab = await context.newPage();
  await tab.goto(example.origin);
  await page.bringToFront();
  return tab;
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
  // Puts the page's clock back, until the reload.
  const setAge = (minutes) =>
    page.evaluate(`void (Date.now = () => new Date() - ${minutes} * 60000)`);
  await setAge(190);
  await add(saved);
  await until(rows, [`${saved}: Saved`]);
  await toggle('The server refuses').check();
  await setAge(70);
  await add(refused);
  await until(summary, '1 refused');
  await toggle('The server refuses').uncheck();
  await toggle('Offline').check();
  await setAge(25);
  await add(first);
  await setAge(4);
  const photo = await pickPhoto();
  await add(second);
  await until(countRecords, 3);

  await page.reload();
  await until(rows, [
    `${second}: Waiting`,
    `${first}: Waiting`,
    `${refused}: Refused`,
    `${saved}: Saved`,
  ]);
  await until(details, [
    expect.stringMatching(/^[4-6] minutes ago, Behind an older note$/),
    expect.stringMatching(/^2[5-7] minutes ago, No connection$/),
    '1 hour ago, The server said no',
    '3 hours ago',
  ]);
  await until(photoWidths, [200]);
  expect(await summary()).toBe('2 waiting, 1 refused');
  expect(await toggle('Offline').isChecked()).toBe(true);
  expect(await onServer()).toEqual([saved]);
  if (process.env.OUTBOX_SCREENSHOT) {
    await page.getByLabel('New note').blur();
    await page.screenshot({ path: process.env.OUTBOX_SCREENSHOT });
  }

  await toggle('Offline').uncheck();
  await until(summary, '1 refused');
  expect(await onServer()).toEqual([saved, first, second]);
  const { photoUrl } = (await savedNotes())[2];
  const reply = await fetch(example.origin + photoUrl);
  expect(reply.headers.get('content-type')).toBe('image/png');
  expect(photo.equals(Buffer.from(await reply.arrayBuffer()))).toBe(true);
  expect(await page.locator('img[src]').getAttribute('src')).toBe(photoUrl);
  await until(photoWidths, [200]);
});

test('beside an idle tab, notes from before and after an offline reload arrive in order', async () => {
  const idle = await openTab();
  await toggle('Offline').check();
  await until(() => idle.getByRole('switch', { name: 'Offline' }).isChecked(), true);
  await add('old 1', 'old 2');
  await until(countRecords, 2);
  await page.reload();
  await add('new');
  await until(rows, ['new: Waiting', 'old 2: Waiting', 'old 1: Waiting']);

  await toggle('Offline').uncheck();
  for (const tab of [page, idle]) {
    await until(() => rows(tab), ['new: Saved', 'old 2: Saved', 'old 1: Saved']);
  }
  expect(await onServer()).toEqual(['old 1', 'old 2', 'new']);
});

test('a pause holds a note through a reload, until any tab ends it', async () => {
  await toggle('Pause sending').check();
  await add('wren');
  await until(countRecords, 1);
  await page.reload();
  const other = await openTab();
  await until(() => rows(other), ['wren: Waiting']);
  await until(() => page.locator('.reason').allInnerTexts(), ['Sending is paused']);
  expect(await onServer()).toEqual([]);
  await other.getByRole('switch', { name: 'Pause sending' }).uncheck();
  await until(rows, ['wren: Saved']);
  expect(await onServer()).toEqual(['wren']);
});

test('a full localStorage loses no note', async () => {
  await page.evaluate(`for (let size = 2 ** 23; size; size >>= 1) {
    try { localStorage.setItem(size, 'x'.repeat(size)); } catch {}
  }`);
  await add('wren', 'robin');
  await until(rows, ['robin: Saved', 'wren: Saved']);
  expect(complaints.splice(0)).toEqual(Array(2).fill(expect.stringMatching(/localStorage.*Quota/)));
});

test('a photo that is too large stays in the form, with the reason', async () => {
  await page.evaluate(`{
    const picked = new DataTransfer();
    picked.items.add(new File(Array(101).fill(new Blob([new Uint8Array(2 ** 20)])), 'huge.png'));
    document.querySelector('#photo').files = picked.files;
  }`);
  await add('albatross');
  expect(await page.getByRole('alert').textContent()).toContain('100 MB');
  expect([await page.getByLabel('New note').inputValue(), await rows()]).toEqual(['albatross', []]);
});

test.each([
  [{ id: '1', text: 'a' }, 400],
  [
    { id: '1', text: 'a', writtenAt: '1', photo: new Blob(['<svg/>'], { type: 'image/svg+xml' }) },
    415,
  ],
])('the server refuses a bad note (%#)', async (fields, status) => {
  const body = new FormData();
  for (const [name, value] of Object.entries(fields)) body.set(name, value);
  const headers = { 'Idempotency-Key': 'a', 'X-Owner': 'guest' };
  const reply = await fetch(`${example.origin}/api/notes`, { method: 'POST', headers, body });
  expect([reply.status, await onServer()]).toEqual([status, []]);
});

test('a refused note can be retried or discarded, and its text stays text', async () => {
  await toggle('The server refuses').check();
  await pickPhoto();
  await add('<b>wren</b>', 'dodo');
  await until(rows, ['dodo: Refused', '<b>wren</b>: Refused']);
  await page.reload();
  await until(rows, ['dodo: Refused', '<b>wren</b>: Refused']);
  await until(photoWidths, [200]);
  await toggle('The server refuses').uncheck();
  await press('Discard', 'dodo');
  await press('Retry', 'wren');
  await until(rows, ['<b>wren</b>: Saved']);
  expect(await summary()).toBe('All notes saved');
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

test('a second tab learns of the notes that the first has saved', async () => {
  const other = await openTab();
  await add('wren');
  await until(() => rows(other), ['wren: Saved']);
});
