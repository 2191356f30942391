// A real browser for a test file, and a new site for each test. A new origin has an empty storage.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { serveSite } from './outboxSite';
import { IS_FIREFOX, launchRealBrowser } from './realBrowser/launch';
import { until } from './until';

/** For a test that needs Chromium's DevTools protocol. */
export const testInChromium = IS_FIREFOX ? test.skip : test;

export let site;
let profile, browser, tabs, pageErrors;

beforeAll(async () => {
  profile = mkdtempSync(join(tmpdir(), 'spud-profile-'));
  browser = await launchRealBrowser(profile);
});
afterAll(async () => {
  await browser?.kill();
  rmSync(profile, { recursive: true, maxRetries: 10 });
});

beforeEach(async () => {
  tabs = [];
  site = await serveSite((pageErrors = []));
});
afterEach(async () => {
  for (const { page } of tabs) await page.close();
  expect(pageErrors).toEqual([]);
});

/** Opens a tab, and waits until it has read the storage. `firstScript` runs before the app. */
export async function open(name, settings, firstScript) {
  const tab = await site.open(browser.context, name, { backOff: 100, ...settings }, firstScript);
  tabs.push(tab);
  await tab.untilLoaded();
  return tab;
}

export async function killAndRestart() {
  await browser.kill();
  tabs = [];
  browser = await launchRealBrowser(profile);
}

/** Brings the server back, and waits until the database is empty. */
export async function drain(tab) {
  site.setDown(false);
  await until(tab.keys, []);
}
