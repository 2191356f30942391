// The fixture is a database as Chromium held it, with each file's content written out as a list of bytes.
import { createHash } from 'node:crypto';
import fixture from '../fixtures/outbox-format-2.chromium.json';
import { drain, open, site } from '../support/outboxDevice';
import { until } from '../support/until';

const REVIVE = `(name, value) => {
  if (name !== 'content') return value;
  const { buffer } = new Uint8Array(value.bytes);
  if (value.kind === 'File') return new File([buffer], value.name, value);
  return value.kind === 'Blob' ? new Blob([buffer], value) : buffer;
}`;

const hashOf = (...bytes) => createHash('sha256').update(new Uint8Array(bytes)).digest('hex');

test('records of format 2 open, whole and in order', async () => {
  const tab = await open('A', { files: true });
  site.setDown(true);
  for (const [key, record] of Object.entries(fixture)) {
    await tab.askTable(
      `put(JSON.parse(${JSON.stringify(JSON.stringify(record))}, ${REVIVE}), '${key}')`,
    );
  }
  await tab.page.reload();
  await until(tab.listed, ['as a Blob', 'no file', 'as bytes']);
  const writes = await tab.writes();
  expect(writes[0].params.extra).toEqual({ sounds: [{ type: 'audio/ogg', size: 5 }] });

  await drain(tab);
  expect(site.requests.map(({ photo }) => photo)).toEqual([
    {
      name: 'wrén.jpg',
      type: 'image/jpeg',
      lastModified: 1_700_000_000_000,
      hash: hashOf(255, 216, 0, 1, 254),
    },
    undefined,
    {
      name: 'owl.png',
      type: 'image/png',
      lastModified: 1_700_000_001_000,
      hash: hashOf(137, 80, 0, 2),
    },
  ]);
  const keys = site.requests.map(({ key }) => `@@redux-spud/outbox/${key}`);
  expect([keys.sort(), await tab.faults()]).toEqual([Object.keys(fixture), []]);
});
