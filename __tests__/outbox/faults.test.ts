import { createDevice, pass } from '../support/outbox';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test('a write whose dispatch throws leaves the write that it would have superseded', async () => {
  const device = createDevice();
  device.goOffline();
  const app = device.open({ action: { concurrency: 'latest' } });
  app.write('good');
  await pass();
  app.subscribe(() => {
    if (app.shown().includes('bad')) throw new Error('The storage is full');
  });
  expect(() => app.write('bad')).toThrow('The storage is full');
  await pass();
  expect(device.records().map(({ params }) => params.text)).toEqual(['good']);
  expect(app.listed()).toEqual(['good waiting']);
  expect(app.shown()).toEqual(['good']);

  device.goOnline();
  await pass(60_000);
  expect(device.server.texts()).toEqual(['good']);
  expect(device.disk.size).toBe(0);
});
