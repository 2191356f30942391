// Several tabs, with the real Web Locks.
import { launchChromium } from '../../scripts/chromium';
import { serveSite } from '../support/outboxSite';
import { until } from '../support/until';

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

/** Opens a tab, and waits until it holds its own lock, so that tabs queue in the order they open. */
async function open(name, settings) {
  const tab = await site.open(context, name, settings);
  const holdsLock = `navigator.locks.request('probe ${name}', async () => {
    const { held } = await navigator.locks.query();
    const { clientId } = held.find((lock) => lock.name === 'probe ${name}');
    return held.filter((lock) => lock.clientId === clientId).length > 1;
  })`;
  await until(() => tab.page.evaluate(holdsLock), true);
  return tab;
}

async function goOnlineUntilEmpty(tab) {
  await site.setOffline(context, false);
  await until(() => tab.askTable('count()'), 0);
}

const close = ({ page }) => page.close();

async function crash(tab) {
  const crashed = tab.page.waitForEvent('crash');
  // This never answers.
  (await tab.devTools()).send('Page.crash').catch(() => {});
  await crashed;
}

const leave = ({ page }) => page.goto('about:blank');

test.each([2, 4])('%i open tabs each send their own writes, once and in order', async (count) => {
  await site.setOffline(context, true);
  const tabs = new Map();
  for (const name of 'ABCD'.slice(0, count)) {
    tabs.set(name, await open(name));
    await tabs.get(name).write(`${name}1`);
  }
  await Promise.all([...tabs].map(([name, tab]) => tab.write(`${name}2`, `${name}3`)));
  await goOnlineUntilEmpty(tabs.get('A'));
  expect(site.requests).toHaveLength(count * 3);
  for (const [name, tab] of tabs) {
    const own = [`${name}1`, `${name}2`, `${name}3`];
    expect(site.requests.filter(({ tab }) => tab === name).map(({ text }) => text)).toEqual(own);
    expect(await tab.shown()).toEqual(own);
  }
});

describe.each([
  ['closes', close],
  ['crashes', crash],
  ['goes to another page', leave],
])('when a tab %s in mid-request', (_, end) => {
  test.each(['before', 'after'])('one of the tabs opened %s it takes over', async (when) => {
    const openOthers = async () => [await open('B'), await open('C')];
    const earlier = when === 'before' && (await openOthers());
    const tab = await open('A');
    site.holdReplies();
    await tab.write('a', 'b', 'c');
    await until(site.sent, ['a by A']);
    const others = earlier || (await openOthers());

    await end(tab);
    await until(() => site.requests.length, 2);
    site.releaseReplies();
    await goOnlineUntilEmpty(others[0]);
    const heir = site.requests[1].tab;
    expect(site.sent()).toEqual(['a by A', `a by ${heir}`, `b by ${heir}`, `c by ${heir}`]);
    expect(site.requests[1].key).toBe(site.requests[0].key);
    expect((await Promise.all(others.map(({ shown }) => shown()))).flat()).toEqual(['a', 'b', 'c']);
  });
});

test('a tab that took over hands on those writes with its own, in order', async () => {
  await site.setOffline(context, true);
  const [first, second, third] = [await open('A'), await open('B'), await open('C')];
  await second.write('a');
  await close(second);
  await until(first.listed, ['a']);
  await first.write('b');
  await close(first);
  await until(third.listed, ['a', 'b']);
  await goOnlineUntilEmpty(third);
  expect(site.sent()).toEqual(['a by C', 'b by C']);
});

test('a tab that was busy takes over from one that came and went meanwhile', async () => {
  await site.setOffline(context, true);
  const busy = await open('A');
  await busy.write('a');
  // A synchronous request stops the page until it is answered.
  let blocked;
  await busy.page.route('**/block', (route) => void (blocked = route));
  await busy.page.evaluate(`setTimeout(() => {
    const request = new XMLHttpRequest();
    request.open('GET', '/block', false);
    request.send();
  })`);
  await until(() => !!blocked, true);
  const brief = await open('B');
  await brief.write('b');
  await close(brief);
  const witness = await open('other', { user: 'bob' });
  const countAnnsLocks = `navigator.locks.query().then(({ held }) =>
    held.filter(({ name }) => name.includes('"ann"')).length)`;
  await until(() => witness.page.evaluate(countAnnsLocks), 2);

  await blocked.fulfill();
  await until(busy.listed, ['a', 'b']);
  await goOnlineUntilEmpty(busy);
  expect(site.sent()).toEqual(['a by A', 'b by A']);
});

test('of two tabs that open together, one gets all the stored writes', async () => {
  await site.setOffline(context, true);
  const [first, second] = [await open('A'), await open('B')];
  await first.write('a', 'b');
  await second.write('c');
  await Promise.all([close(first), close(second)]);
  const [tab] = await Promise.all([open('C'), open('D')]);
  await goOnlineUntilEmpty(tab);
  const heir = site.requests[0].tab;
  expect(site.sent()).toEqual(['a', 'b', 'c'].map((text) => `${text} by ${heir}`));
});

test('writes wait through a log-out, and go when their owner logs in in another tab', async () => {
  await site.setOffline(context, true);
  const [first, second] = [await open('A'), await open('B', { user: 'bob' })];
  await first.write('a', 'b');
  await first.logIn('bob');
  await site.setOffline(context, false);
  await first.send('of bob');
  expect(site.sent()).toEqual(['of bob by A']);

  await second.logIn('ann');
  await goOnlineUntilEmpty(second);
  expect(site.sent()).toEqual(['of bob by A', 'a by B', 'b by B']);
  expect(site.requests.map(({ user }) => user)).toEqual(['bob', 'ann', 'ann']);
});

test('a tab that logs out leaves its writes to a tab in which the owner is still logged in', async () => {
  await site.setOffline(context, true);
  const [first, second] = [await open('A'), await open('B')];
  await first.write('a', 'b');
  await first.logIn(null);
  await until(second.shown, ['a', 'b']);
  expect(await first.shown()).toEqual([]);
  await goOnlineUntilEmpty(second);
  expect(site.sent()).toEqual(['a by B', 'b by B']);
});

test.each([
  ['another owner', { user: 'bob', version: 2 }],
  ['an older version', { version: 1 }],
])('a tab of %s leaves the writes for one that can send them', async (_, settings) => {
  await site.setOffline(context, true);
  const [other, tab] = [await open('other', settings), await open('A', { version: 2 })];
  await tab.write('a');
  await close(tab);
  await site.setOffline(context, false);
  await other.page.reload();
  await other.send('own');
  await goOnlineUntilEmpty(await open('B', { version: 2 }));
  expect(site.sent()).toEqual(['own by other', 'a by B']);
});

test('a tab of a newer version migrates the writes of an older one, once that has closed', async () => {
  const older = await open('A');
  site.holdReplies();
  await older.write('a', 'b');
  await until(site.sent, ['a by A']);
  const newer = await open('B', { version: 2 });
  await newer.write('own');
  await until(site.sent, ['a by A', 'own by B']);
  expect(await newer.listed()).toEqual(['own']);

  await close(older);
  site.releaseReplies();
  await goOnlineUntilEmpty(newer);
  expect(site.sent().slice(2)).toEqual(['a migrated by B', 'b migrated by B']);
});
