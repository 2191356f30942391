// A tab that is open but does not run: it hangs, is frozen, or is in the back/forward cache.
import { setTimeout as sleep } from 'node:timers/promises';
import { drain, open, site, testInChromium } from '../support/outboxDevice';
import { until } from '../support/until';

const LONGEST_DELAY = 5000;

// Each of these stops a tab, and gives the way to wake it.

const hang = (tab) => site.hang(tab);

async function freeze(tab) {
  const devTools = await tab.devTools();
  await tab.page.evaluate('document.onfreeze = () => (window.hasFrozen = true); undefined');
  await devTools.send('Page.setWebLifecycleState', { state: 'frozen' });
  await until(() => tab.page.evaluate('window.hasFrozen'), true);
  return () => devTools.send('Page.setWebLifecycleState', { state: 'active' });
}

async function leave(tab) {
  await tab.page.goto(`${site.origin}/elsewhere`);
  return async () => {
    await tab.page.evaluate('void setTimeout(() => history.back())');
    await tab.untilAt('/');
  };
}

describe.each([
  ['hangs', hang, test],
  ['is frozen', freeze, testInChromium],
])('while a tab %s', (_, stall, test) => {
  test('and is idle, another one writes, reloads and sends', async () => {
    const [idle, tab] = [await open('idle'), await open('A')];
    const wake = await stall(idle);
    site.setDown(true);
    await tab.write('a');
    await tab.page.reload();
    await until(tab.shown, ['a']);
    await drain(tab);

    await wake();
    await idle.send('b');
    expect(site.sent()).toEqual(['a by A', 'b by idle']);
    expect([await idle.shown(), await idle.faults()]).toEqual([['b'], []]);
  });

  test('in mid-attempt, another one sends the whole line after one short delay', async () => {
    const [stalled, other] = [await open('A'), await open('B')];
    site.holdReplies();
    await stalled.write('a', 'b', 'c');
    await until(site.sent, ['a by A']);
    const wake = await stall(stalled);
    const waitedBefore = await other.waited();
    site.releaseReplies();
    const { waited } = await other.send('d');
    expect(waited - waitedBefore).toBeLessThanOrEqual(LONGEST_DELAY);

    await wake();
    await until(stalled.listed, []);
    await drain(other);
    expect(site.sent()).toEqual(['a by A', 'a by B', 'b by B', 'c by B', 'd by B']);
    expect(site.requests[1].key).toBe(site.requests[0].key);
    expect(await stalled.shown()).toEqual(['a', 'b', 'c']);
    expect(await stalled.heard()).toEqual(['a', 'b', 'c']);
    expect([await stalled.faults(), await other.faults()]).toEqual([[], []]);
  });

  test('and its owner logs out elsewhere, it sends nothing when it wakes', async () => {
    const [stalled, other] = [await open('A'), await open('B')];
    site.setDown(true);
    await stalled.write('a');
    const wake = await stall(stalled);
    await other.logIn('bob');
    await other.untilLoaded();
    // A tab trusts what it read less than a second ago. Only the server can close that gap.
    await sleep(1100);
    site.setDown(false);

    await wake();
    // Ten times its back-off.
    await stalled.page.evaluate('new Promise((resolve) => setTimeout(resolve, 1000))');
    expect(site.texts()).toEqual([]);
    await other.logIn('ann');
    await drain(other);
    expect(site.texts()).toEqual(['a']);
  });
});

describe('the back/forward cache', () => {
  const heldLocks = (tab) => tab.page.evaluate('navigator.locks.query().then(({ held }) => held)');

  test('takes a page whose outbox has emptied, and the page writes again when it is back', async () => {
    const tab = await open('A');
    expect(await heldLocks(tab)).toEqual([]);
    await tab.send('a');
    await until(() => heldLocks(tab), []);

    const goBack = await leave(tab);
    await goBack();
    // A page that was loaded again would have no notes.
    expect(await tab.shown()).toEqual(['a']);
    await tab.send('b');
    expect([site.texts(), await tab.faults()]).toEqual([['a', 'b'], []]);
  });

  test('or a page that has left, holds up no write, and none is repeated on its return', async () => {
    const [tab, other] = [await open('A'), await open('B')];
    site.setDown(true);
    await tab.write('a', 'b');
    const goBack = await leave(tab);
    const waitedBefore = await other.waited();
    site.setDown(false);
    const { waited } = await other.send('c');
    expect(waited - waitedBefore).toBeLessThanOrEqual(LONGEST_DELAY);

    await goBack();
    await tab.send('d');
    expect(site.sent()).toEqual(['a by B', 'b by B', 'c by B', 'd by A']);
  });
});
