// Photos in the real IndexedDB, on a real disk.
import { drain, killAndRestart, open, site, testInChromium } from '../support/outboxDevice';
import { until } from '../support/until';

const MB = 2 ** 20;

const openApp = (name, firstScript?) => open(name, { files: true }, firstScript);

/** Makes `window[name]`, of random bytes, since a browser compresses others. Gives what a server should see. */
async function takePhoto(tab, name, size) {
  const described = { name: `${name} é.jpg`, type: 'image/jpeg', lastModified: 1_700_000_000_000 };
  const hash = await tab.page.evaluate(`(async () => {
    const bytes = new Uint8Array(${size});
    for (let at = 0; at < bytes.length; at += 65536) crypto.getRandomValues(bytes.subarray(at, at + 65536));
    const described = ${JSON.stringify(described)};
    window.${name} = new File([bytes], described.name, described);
    const hash = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes));
    return Array.from(hash, (byte) => byte.toString(16).padStart(2, '0')).join('');
  })()`);
  return { ...described, hash };
}

async function writePhoto(tab, name, size) {
  const photo = await takePhoto(tab, name, size);
  await tab.page.evaluate(`void app.writePhoto('${name}', ${name})`);
  await tab.write();
  return photo;
}

/** Chromium deletes a record's files a moment after the record. */
async function bytesInDatabase(tab) {
  const { usageBreakdown } = await tab
    .devTools()
    .send('Storage.getUsageAndQuota', { origin: site.origin });
  return usageBreakdown.find(({ storageType }) => storageType === 'indexeddb').usage;
}

test('a note, a 20 MB photo and a note outlast a killed browser', async () => {
  const before = await openApp('A');
  site.setDown(true);
  await before.write('first');
  const photo = await writePhoto(before, 'wren', 20 * MB);
  await before.write('last');
  await before.page.close();
  await killAndRestart();

  const after = await openApp('B');
  await until(after.shown, ['first', 'wren', 'last']);
  const { name, type, lastModified } = photo;
  const [, { params }] = await after.writes();
  expect(params.photo).toEqual({ name, type, lastModified, size: 20 * MB });
  await drain(after);
  expect(site.sent()).toEqual(['first by B', 'wren by B', 'last by B']);
  expect(site.requests[1].photo).toEqual(photo);
  expect(await after.faults()).toEqual([]);
});

testInChromium.each([
  ['is sent', () => site.setDown(false)],
  ['is discarded', (tab) => tab.page.evaluate('void app.discard(app.getState().outbox[0].id)')],
])('a photo that %s leaves nothing in the database', async (_, end) => {
  const tab = await openApp('A');
  site.setDown(true);
  await writePhoto(tab, 'wren', 4 * MB);
  await until(async () => (await bytesInDatabase(tab)) > 4 * MB, true);
  await end(tab);
  await until(tab.keys, []);
  // The files go once no `Blob` in the page refers to them.
  await until(async () => {
    await tab.devTools().send('HeapProfiler.collectGarbage');
    return (await bytesInDatabase(tab)) < MB;
  }, true);
});

testInChromium('a full disk stores all of a write or none, and the note beside it', async () => {
  const tab = await openApp('A');
  const quota = { origin: site.origin, quotaSize: 3 * MB };
  await tab.devTools().send('Storage.overrideQuotaForOrigin', quota);
  site.setDown(true);
  await takePhoto(tab, 'small', MB);
  const large = await takePhoto(tab, 'large', 4 * MB);
  await tab.page.evaluate("app.write('note'); void app.writePhoto('both', large, small)");
  // Chromium sometimes refuses the note too, at its first try.
  await until(async () => (await tab.writes()).map(({ isStored }) => isStored), [true, false]);
  await until(async () => new Set(await tab.faults()), new Set(['store QuotaExceededError']));
  const [note] = await tab.writes();
  expect(await tab.keys()).toEqual([`@@redux-spud/outbox/${note.id}`]);

  await drain(tab);
  await until(site.texts, ['note', 'both']);
  expect(site.requests[1].photo).toEqual(large);
});

test('a browser that refuses to store a Blob stores its bytes', async () => {
  // As Safari does in a private window: the request is taken, and its transaction then fails.
  const refuseBlobs = `{
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (value, key) {
      const request = put.call(this, value, key);
      if (value.files?.some(({ content }) => content instanceof Blob)) this.transaction.abort();
      return request;
    };
  }`;
  const tab = await openApp('A', refuseBlobs);
  site.setDown(true);
  const photo = await writePhoto(tab, 'wren', MB);
  expect([await tab.writes(), await tab.faults()]).toMatchObject([[{ isStored: true }], []]);
  await tab.page.reload();
  await drain(tab);
  expect(site.requests.map((request) => request.photo)).toEqual([photo]);
});
