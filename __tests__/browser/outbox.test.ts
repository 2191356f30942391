// One tab with the real IndexedDB: reloads, time offline, a failing storage and a killed browser.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { CHROMIUM_FLAGS, chromiumPath, launchChromium } from '../../scripts/chromium';
import { serveSite } from '../support/outboxSite';
import { until } from '../support/until';

const AN_HOUR = 3_600_000;

let browser, context, site, pageErrors;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

beforeEach(async () => {
  context = await browser.newContext();
  site = await serveSite((pageErrors = []));
});
afterEach(async () => {
  await context.close();
  expect(pageErrors).toEqual([]);
});

const open = (settings) => site.open(context, 'A', settings);
const texts = () => site.requests.map(({ text }) => text);
const keysOf = (tab) => tab.askTable('getAllKeys()');

async function openOffline(settings) {
  const tab = await open(settings);
  await site.setOffline(context, true);
  return tab;
}

test('a reload in mid-request sends the write again, with the same key', async () => {
  const tab = await open();
  site.holdReplies();
  await tab.write('a');
  await until(texts, ['a']);
  await tab.page.reload();
  await until(texts, ['a', 'a']);
  site.releaseReplies();
  await until(() => keysOf(tab), []);
  const [first, second] = site.requests;
  expect(first.key).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
  expect(second.key).toBe(first.key);
  expect(await tab.shown()).toEqual(['a']);
});

test('three reloads while offline show each write once, and then send each once, in order', async () => {
  const tab = await openOffline();
  const written = [];
  for (const text of ['a', 'b', 'c']) {
    written.push(`${text}1`, `${text}2`);
    await tab.write(...written.slice(-2));
    await tab.page.reload();
    await until(tab.shown, written);
  }
  expect(texts()).toEqual([]);
  await site.setOffline(context, false);
  await until(() => keysOf(tab), []);
  expect(texts()).toEqual(written);
  expect(await tab.shown()).toEqual(written);
});

test("the browser's online event ends a back-off", async () => {
  const tab = await openOffline({ backOff: AN_HOUR });
  await tab.write('a');
  await until(tab.writes, [expect.objectContaining({ status: 'waiting', attempts: 1 })]);
  await site.setOffline(context, false);
  await until(tab.listed, []);
  expect(texts()).toEqual(['a']);
});

test('a write that is dispatched at once after a reload goes after the stored ones', async () => {
  const tab = await open();
  site.holdReplies();
  await tab.write('a', 'b');
  await until(texts, ['a']);
  await tab.page.evaluate("sessionStorage.writeOnLoad = 'c'");
  await tab.page.reload();
  await until(texts, ['a', 'a']);
  expect(await tab.shown()).toEqual(['a', 'b', 'c']);
  site.releaseReplies();
  await until(texts, ['a', 'a', 'b', 'c']);
});

test.each([
  ['has no Web Locks', 'delete Navigator.prototype.locks'],
  [
    'may not use Web Locks',
    `LockManager.prototype.request = LockManager.prototype.query = async () => {
      throw new DOMException('Denied', 'SecurityError');
    }`,
  ],
])('a page that %s still sends its writes after a reload', async (_, script) => {
  await context.addInitScript(script);
  const tab = await openOffline();
  await tab.write('a', 'b');
  await tab.page.reload();
  await until(tab.shown, ['a', 'b']);
  await site.setOffline(context, false);
  await until(() => keysOf(tab), []);
  expect(texts()).toEqual(['a', 'b']);
  expect(await tab.faults()).toEqual([]);
});

describe('a failing storage', () => {
  test('on a full disk, a write is reported and sent from memory in its turn', async () => {
    const devTools = await context.newCDPSession(await context.newPage());
    await devTools.send('Storage.overrideQuotaForOrigin', { origin: site.origin, quotaSize: 1e6 });
    const tab = await openOffline();
    await tab.write('a');
    // Random, because Chromium compresses what it stores.
    await tab.page.evaluate(
      "void app.write('large', Array.from({ length: 200_000 }, Math.random).join())",
    );
    await until(tab.faults, ['store QuotaExceededError']);
    expect(await keysOf(tab)).toHaveLength(1);
    // Just after a refusal, Chromium sometimes refuses a small record too. It is sent either way.
    await tab.write('b');
    await site.setOffline(context, false);
    await until(() => keysOf(tab), []);
    expect(texts()).toEqual(['a', 'large', 'b']);
  });

  test('a database that will not open is reported, and is used again once it does', async () => {
    // A browser refuses to open a database whose upgrade was aborted.
    await context.addInitScript(`{
      const open = indexedDB.open.bind(indexedDB);
      indexedDB.open = (name) => {
        const request = open(name);
        request.addEventListener('upgradeneeded', (event) => {
          event.stopImmediatePropagation();
          request.transaction.abort();
        });
        return request;
      };
    }`);
    const tab = await open();
    expect(await tab.send('a')).toMatchObject({ text: 'a' });
    await until(
      async () => new Set(await tab.faults()),
      new Set(['read AbortError', 'store AbortError', 'remove AbortError']),
    );
    await tab.page.evaluate('delete indexedDB.open');
    site.holdReplies();
    await tab.write('b');
    expect(await keysOf(tab)).toHaveLength(1);
  });

  test('a database that never answers holds the writes back only until a timeout', async () => {
    // While this upgrade lasts, every other request to open waits.
    const { page } = await site.open(context, 'blocker', { user: 'nobody' });
    await page.evaluate(`new Promise((resolve) => {
      indexedDB.open('redux-spud', 2).onupgradeneeded = ({ target }) => {
        const table = target.result.createObjectStore('busy');
        const keepBusy = () => (table.get(0).onsuccess = () => window.isDone || keepBusy());
        resolve(void keepBusy());
      };
    })`);
    const tab = await open();
    expect(await tab.send('a')).toMatchObject({ text: 'a' });
    expect(await tab.faults()).toContain('read TimeoutError');
    await page.close();
  });

  const deleteDatabase = ({ page }) =>
    page.evaluate(
      "new Promise((done) => (indexedDB.deleteDatabase('redux-spud').onsuccess = () => done()))",
    );

  async function clearSiteData(tab) {
    const devTools = await tab.devTools();
    await devTools.send('Storage.clearDataForOrigin', { origin: site.origin, storageTypes: 'all' });
    // Chromium never answers a request that it gets while it is clearing.
    const listDatabases = `Promise.race([
      indexedDB.databases(),
      new Promise((resolve) => setTimeout(resolve, 500, 'no answer')),
    ])`;
    await until(() => tab.page.evaluate(listDatabases), []);
  }

  test.each([
    ['deleted', deleteDatabase],
    ['cleared by the user', clearSiteData],
  ])(
    'if the database is %s, the open tab sends its writes and stores new ones',
    async (_, wipe) => {
      // Each attempt reads the storage, which would make the database again before `wipe` has looked.
      const tab = await openOffline({ backOff: AN_HOUR });
      await tab.write('a');
      await until(tab.writes, [expect.objectContaining({ status: 'waiting', attempts: 1 })]);
      await wipe(tab);
      await tab.write('b');
      expect(await keysOf(tab)).toHaveLength(1);
      await site.setOffline(context, false);
      await until(() => keysOf(tab), []);
      expect(texts()).toEqual(['a', 'b']);
      expect(await tab.faults()).toEqual([]);
    },
  );

  test('a damaged record is reported once and left in place, and the rest are sent', async () => {
    const tab = await openOffline();
    await tab.write('a', 'b', 'c');
    const key = `@@redux-spud/outbox/${(await tab.writes())[1].id}`;
    await tab.askTable(`put('{"format":1,"id', '${key}')`);
    await tab.page.reload();
    await site.setOffline(context, false);
    await until(() => keysOf(tab), [key]);
    expect(texts()).toEqual(['a', 'c']);
    expect(await tab.faults()).toEqual(['read Error']);
  });
});

test('a browser that is killed in mid-request sends every write when it is opened again', async () => {
  const profile = mkdtempSync(join(tmpdir(), 'spud-profile-'));
  const launch = () =>
    chromium.launchPersistentContext(profile, {
      executablePath: chromiumPath(),
      args: CHROMIUM_FLAGS,
    });
  let running = await launch();
  try {
    const devTools = await running.browser().newBrowserCDPSession();
    const { processInfo } = await devTools.send('SystemInfo.getProcessInfo');
    const { id } = processInfo.find(({ type }) => type === 'browser');
    const before = await site.open(running, 'A');
    await before.send('a');
    site.holdReplies();
    await before.write('b', 'c', 'd');
    await until(texts, ['a', 'b']);

    const closed = new Promise((resolve) => running.on('close', resolve));
    // IndexedDB lives in this process. Its helpers end with it.
    process.kill(id, 'SIGKILL');
    await closed;
    site.releaseReplies();

    running = await launch();
    const after = await site.open(running, 'B');
    await until(after.shown, ['b', 'c', 'd']);
    await until(() => keysOf(after), []);
    expect(site.sent()).toEqual(['a by A', 'b by A', 'b by B', 'c by B', 'd by B']);
    expect(site.requests[2].key).toBe(site.requests[1].key);
  } finally {
    await running.close();
    rmSync(profile, { recursive: true, maxRetries: 10 });
  }
});
