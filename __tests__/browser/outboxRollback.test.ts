// The real build of 0.3.0 and today's, on one database: an upgrade, a rollback, and both at once.
import { drain, open, site } from '../support/outboxDevice';
import { until } from '../support/until';

const OLD = { release: '0.3.0' };

test.each([
  ['0.3.0 are sent after an upgrade', OLD, {}],
  ["today's release are sent by 0.3.0 after a rollback", {}, OLD],
])('the records of %s, in order and with their keys', async (_, before, after) => {
  const writer = await open('A', before);
  site.setDown(true);
  await writer.write('a', 'b', 'c');
  const ids = (await writer.writes()).map(({ id }) => id);
  await writer.page.close();

  const sender = await open('B', after);
  await until(sender.shown, ['a', 'b', 'c']);
  await sender.write('d');
  await drain(sender);
  expect(site.sent()).toEqual(['a by B', 'b by B', 'c by B', 'd by B']);
  expect(site.requests.slice(0, 3).map(({ key }) => key)).toEqual(ids);
  expect(await sender.faults()).toEqual([]);
});

test.each(['neither', 'old', 'new'])(
  'a tab of 0.3.0 beside a new one loses nothing when %s closes',
  async (closing) => {
    const tabs = { old: await open('old', OLD), new: await open('new') };
    site.setDown(true);
    for (const round of [1, 2]) {
      for (const [name, tab] of Object.entries(tabs)) await tab.write(name + round);
    }
    await tabs[closing]?.page.close();
    delete tabs[closing];
    // Only a load tells a tab of the other release's records.
    const [survivor] = Object.values(tabs);
    if (closing !== 'neither') await survivor.page.reload();

    await drain(survivor);
    for (const tab of Object.values(tabs)) {
      await until(tab.listed, []);
      expect(await tab.faults()).toEqual([]);
    }
    // Both may send a write, always with the same key.
    const firstArrivals = [...new Map(site.requests.map(({ key, text }) => [key, text])).values()];
    const of = (name) => firstArrivals.filter((text) => text.startsWith(name));
    expect([...of('old'), ...of('new')]).toEqual(['old1', 'old2', 'new1', 'new2']);
  },
);

test('0.3.0 uses the database, and leaves a photo and the mark of a log-out alone', async () => {
  const tab = await open('A', { files: true });
  site.setDown(true);
  await tab.page.evaluate("void app.writePhoto('photo', new File(['wren'], 'wren.jpg'))");
  await tab.write('note');
  const [{ id }] = await tab.writes();
  await tab.logIn(null);
  await tab.page.close();

  const old = await open('old', OLD);
  site.setDown(false);
  await until(site.texts, ['note']);
  await old.send('own');
  await until(old.keys, ['@@redux-spud/loggedOut/ann', `@@redux-spud/outbox/${id}`]);
  expect([await old.listed(), await old.faults()]).toEqual([[], []]);

  await drain(await open('B', { files: true }));
  expect(site.sent()).toEqual(['note by old', 'own by old', 'photo by B']);
});
