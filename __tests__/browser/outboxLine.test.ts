// An owner's writes are one line, whichever tabs made them and whatever the page does next.
import { drain, open, site } from '../support/outboxDevice';
import { until } from '../support/until';

test('beside an idle tab, a reload still shows its writes, and they go before a new one', async () => {
  const idle = await open('idle');
  const tab = await open('A');
  site.setDown(true);
  await tab.write('old1', 'old2');
  await tab.page.reload();
  await tab.write('new');
  await until(tab.shown, ['old1', 'old2', 'new']);
  await drain(tab);
  expect(site.texts()).toEqual(['old1', 'old2', 'new']);
  expect(await tab.shown()).toEqual(['old1', 'old2', 'new']);
  expect([await tab.faults(), await idle.faults()]).toEqual([[], []]);
});

test('a third tab shows the writes of two others, and each is sent and heard by its maker', async () => {
  const [first, second] = [await open('A'), await open('B')];
  site.setDown(true);
  await first.write('one');
  await second.write('two');
  await first.write('three');
  const third = await open('C');
  await until(third.shown, ['one', 'two', 'three']);

  await drain(third);
  await until(third.listed, []);
  expect(site.sent()).toEqual(['one by A', 'two by B', 'three by A']);
  expect(await third.shown()).toEqual(['one', 'two', 'three']);
  const heard = await Promise.all([first, second, third].map((tab) => tab.heard()));
  expect(heard).toEqual([['one', 'three'], ['two'], []]);
});

test("after a log-out in one tab, another tab's write waits for its owner", async () => {
  const [first, second] = [await open('A'), await open('B')];
  async function logIn(user) {
    await first.page.evaluate(`document.cookie = 'user=${user}'`);
    await first.logIn(user);
  }
  await logIn('ann');
  site.setDown(true);
  await second.write('of ann');
  await first.logIn(null);
  await logIn('bob');
  await first.untilLoaded();

  site.setDown(false);
  await first.send('of bob');
  // Ten times its back-off.
  await second.page.evaluate('new Promise((resolve) => setTimeout(resolve, 1000))');
  expect(site.texts()).toEqual(['of bob']);

  await logIn('ann');
  await drain(first);
  const received = site.requests.map(({ text, cookie }) => `${text} with ${cookie}`);
  expect(received).toEqual(['of bob with user=bob', 'of ann with user=ann']);
});

test('five writes just before a navigation are kept, and so is one in pagehide', async () => {
  const tab = await open('A');
  site.setDown(true);
  await tab.page.evaluate(`void setTimeout(() => {
    addEventListener('pagehide', () => app.write('6'));
    for (const text of '12345') app.write(text);
    location.href = '/elsewhere';
  })`);
  await tab.untilAt('/elsewhere');
  await until(() => tab.askTable('count()'), 6);
  await drain(await open('B'));
  expect(site.sent()).toEqual([...'123456'].map((text) => `${text} by B`));
});

test('a page whose BroadcastChannel throws stores and sends its writes', async () => {
  const refuseChannels = `window.BroadcastChannel = function () {
    throw new DOMException('Denied', 'SecurityError');
  }`;
  const tab = await open('A', {}, refuseChannels);
  site.setDown(true);
  await tab.write('a', 'b');
  await tab.page.reload();
  await until(tab.shown, ['a', 'b']);
  await drain(tab);
  expect([site.texts(), await tab.faults()]).toEqual([['a', 'b'], []]);
});

test('two outboxes on two storages both send after a reload', async () => {
  const tab = await open('A', { secondOutbox: true });
  const countInSecond = () => tab.page.evaluate('localStorage.length');
  site.setDown(true);
  await tab.write('first');
  await tab.page.evaluate("void secondApp.write('second')");
  await until(countInSecond, 1);
  await tab.page.reload();

  await drain(tab);
  await until(countInSecond, 0);
  expect(site.texts().sort()).toEqual(['first', 'second']);
  expect(await tab.page.evaluate('[app.heard, secondApp.heard]')).toEqual([['first'], ['second']]);
});

test('a large write outlasts a reload', async () => {
  const tab = await open('A');
  site.setDown(true);
  // Chromium keeps a large value apart, and reads it late. Random, because it compresses others.
  await tab.page.evaluate("void app.write('large', Array.from({ length: 50_000 }, Math.random))");
  await tab.write('small');
  await tab.page.reload();
  await drain(tab);
  expect([site.texts(), await tab.faults()]).toEqual([['large', 'small'], []]);
});
