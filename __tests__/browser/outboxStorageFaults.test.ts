// A fault of IndexedDB is not an answer: the outbox tries again.
import { drain, open, site } from '../support/outboxDevice';
import { until } from '../support/until';

/** A script after which this method of an object store throws, `times` times. */
const failing = (method, times = 1) => `{
  const real = IDBObjectStore.prototype.${method};
  let left = ${times};
  IDBObjectStore.prototype.${method} = function (...given) {
    if (left-- > 0) throw new DOMException('The disk failed', 'UnknownError');
    return real.apply(this, given);
  };
}`;

const storedTexts = async (tab) =>
  (await tab.askTable('getAll()')).map((record) => JSON.parse(record).params.text);

test('if the keys cannot be listed at first, a new write still goes after the stored one', async () => {
  const before = await open('A');
  site.setDown(true);
  await before.write('old');
  await before.page.close();
  site.setDown(false);

  const tab = await open('B', {}, `${failing('getAllKeys')}; sessionStorage.writeOnLoad = 'new'`);
  await until(site.texts, ['old', 'new']);
  expect(await tab.faults()).toEqual(['read UnknownError']);
});

test('a write that could not be stored is stored at the next try', async () => {
  const tab = await open('A');
  site.setDown(true);
  await tab.page.evaluate(`${failing('put')}; undefined`);
  await tab.write('a');
  await until(tab.writes, [expect.objectContaining({ isStored: true })]);
  expect(await tab.faults()).toEqual(['store UnknownError']);
  await tab.page.reload();
  await drain(tab);
  expect(site.texts()).toEqual(['a']);
});

describe("under 'latest'", () => {
  async function supersede(fault) {
    const tab = await open('A', { concurrency: 'latest' });
    site.setDown(true);
    await tab.write('old');
    await tab.page.evaluate(`${fault}; undefined`);
    await tab.write('new');
    return tab;
  }

  test('a superseded write whose removal fails once never comes back', async () => {
    const tab = await supersede(failing('delete'));
    await until(() => storedTexts(tab), ['new']);
    expect(await tab.faults()).toEqual(['remove UnknownError']);
    await tab.page.reload();
    await drain(tab);
    expect(site.texts()).toEqual(['new']);
  });

  test('the older record stays while its successor cannot be stored', async () => {
    const tab = await supersede(failing('put', Infinity));
    expect(await tab.writes()).toMatchObject([{ params: { text: 'new' }, isStored: false }]);
    await tab.page.reload();
    await until(tab.shown, ['old']);
    await drain(tab);
    expect(site.texts()).toEqual(['old']);
  });
});

test('a storage that never answers is reported, and holds the writes back once, for 10 s', async () => {
  const [blocker, tab] = [await open('blocker', { user: 'bob' }), await open('A')];
  await blocker.page.evaluate(`new Promise((resolve) => {
    indexedDB.open('redux-spud').onsuccess = ({ target }) => resolve(void (window.database = target.result));
  })`);
  // Every other transaction waits for one that a hung page has not committed.
  const begin = "database.transaction('outbox', 'readwrite').objectStore('outbox').count()";
  const wake = await site.hang(blocker, begin);

  const waitedBefore = await tab.waited();
  await tab.send('a');
  const { waited } = await tab.send('b');
  expect(waited - waitedBefore).toBeGreaterThanOrEqual(10_000);
  expect(waited - waitedBefore).toBeLessThan(15_000);
  expect(await tab.faults()).toContain('store TimeoutError');

  wake();
  await drain(tab);
  await tab.page.reload();
  await tab.send('c');
  expect(site.texts()).toEqual(['a', 'b', 'c']);
});

test('a connection that is closed with no event is opened again', async () => {
  const noteConnection = `{
    const { transaction } = IDBDatabase.prototype;
    IDBDatabase.prototype.transaction = function (...given) {
      window.firstConnection ??= this;
      return transaction.apply(this, given);
    };
  }`;
  const tab = await open('A', {}, noteConnection);
  site.setDown(true);
  await tab.page.evaluate('firstConnection.close()');
  await tab.write('a');
  expect([await storedTexts(tab), await tab.faults()]).toEqual([['a'], []]);
});
