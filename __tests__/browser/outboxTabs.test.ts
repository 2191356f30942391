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

async function open(name, settings) {
  const tab = await site.open(context, name, settings);
  await tab.untilLoaded();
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
  const firsts = [...tabs.keys()].map((name) => `${name}1`);
  expect(site.texts().slice(0, count)).toEqual(firsts);
  for (const [at, [name, tab]] of [...tabs].entries()) {
    const own = [`${name}1`, `${name}2`, `${name}3`];
    expect(site.requests.filter(({ tab }) => tab === name).map(({ text }) => text)).toEqual(own);
    // A tab also shows what was stored when it loaded.
    expect(await tab.shown()).toEqual([...firsts.slice(0, at), ...own]);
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
    expect(site.texts()).toEqual(['a', 'a', 'b', 'c']);
    expect(site.requests[1].key).toBe(site.requests[0].key);
    // Of tabs that were open, one takes the writes on. Each that loads has them.
    const shown = (await Promise.all(others.map(({ shown }) => shown()))).map(String).sort();
    expect(shown).toEqual([earlier ? '' : 'a,b,c', 'a,b,c']);
  });
});

test('a tab that took over hands on those writes with its own, in order', async () => {
  await site.setOffline(context, true);
  const [maker, ...others] = [await open('A'), await open('B'), await open('C')];
  await maker.write('a');
  await close(maker);
  const lists = () => Promise.all(others.map(({ listed }) => listed()));
  await until(async () => (await lists()).flat(), ['a']);
  const [taker, last] = (await others[0].listed()).length ? others : others.reverse();
  await taker.write('b');
  await close(taker);
  await until(last.listed, ['a', 'b']);
  await goOnlineUntilEmpty(last);
  expect(site.texts()).toEqual(['a', 'b']);
});

test('a tab that was busy takes over from one that came and went meanwhile', async () => {
  const busy = await open('A', { backOff: 100 });
  site.setDown(true);
  await busy.write('a');
  const wake = await site.hang(busy);
  const brief = await open('B');
  await brief.write('b');
  await close(brief);

  wake();
  await until(busy.listed, ['a', 'b']);
  await goOnlineUntilEmpty(busy);
  expect(site.sent()).toEqual(['a by A', 'b by A']);
});

test('of two tabs that open together, each shows the stored writes, which are sent once', async () => {
  await site.setOffline(context, true);
  const [first, second] = [await open('A'), await open('B')];
  await first.write('a', 'b');
  await second.write('c');
  await Promise.all([close(first), close(second)]);
  const tabs = await Promise.all([open('C'), open('D')]);
  await goOnlineUntilEmpty(tabs[0]);
  expect(site.texts()).toEqual(['a', 'b', 'c']);
  for (const tab of tabs) expect(await tab.shown()).toEqual(['a', 'b', 'c']);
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

test('a tab that logs out leaves its writes to one in which the owner goes on writing', async () => {
  await site.setOffline(context, true);
  const [first, second] = [await open('A'), await open('B')];
  await first.write('a', 'b');
  await first.logIn(null);
  await until(second.shown, ['a', 'b']);
  expect(await first.shown()).toEqual([]);
  await second.write('c');
  await site.setOffline(context, false);
  await until(second.keys, ['@@redux-spud/loggedOut/ann']);
  expect(site.sent()).toEqual(['a by B', 'b by B', 'c by B']);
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
  expect(await newer.listed()).toEqual(['a migrated', 'b migrated', 'own']);
  expect(site.sent()).toEqual(['a by A']);

  await close(older);
  site.releaseReplies();
  await goOnlineUntilEmpty(newer);
  expect(site.sent().slice(1)).toEqual(['a migrated by B', 'b migrated by B', 'own by B']);
});
