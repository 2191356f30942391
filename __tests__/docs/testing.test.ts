import { buildSync } from 'esbuild';
import { exploreRaces } from 'redux-spud/testing';
import { codeOf, loadPage, readPage } from '../support/docs';
import { ROOT } from '../support/node';
import { failureOf } from '../support/races';

/** The real msw, as CommonJS. Jest cannot load the ES modules that it depends on. */
function bundleMsw() {
  const contents = "export * from 'msw'; export * from 'msw/node';";
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: ROOT },
    platform: 'node',
    bundle: true,
    write: false,
  }).outputFiles;
  const module = { exports: {} };
  new Function('module', 'require', text)(module, require);
  return module.exports;
}

const msw = bundleMsw();
for (const name of ['msw', 'msw/node']) jest.doMock(name, () => msw);

const PAGE = 'docs/testing.md';
// Loading the page also registers its own tests.
const page = loadPage(PAGE, { API_URL: 'http://localhost/api' });

test('the fake API gives the report that the page shows', async () => {
  expect((await failureOf(page.withFakeApi)).message).toBe(codeOf(PAGE, /^text$/).trim());
});

test('a stubbed fetch finds the same race', async () => {
  expect(await failureOf(page.withStubbedFetch)).toMatchObject({ replay: 's s 2 1' });
});

test('msw finds the same race', async () => {
  page.server.listen({ onUnhandledRequest: 'error' });
  const failure = await failureOf(page.withMsw).finally(() => page.server.close());
  expect(failure).toMatchObject({ replay: 's s 2 1' });
});

test('the payment and the autosave fail as their comments say', async () => {
  expect(await failureOf(page.payOnce)).toMatchObject({ replay: 's 1 1r! t 2' });
  expect(await failureOf(page.autosave, { timers: true })).toMatchObject({ replay: 's t s t 2 1' });
});

test.each([2, 3])('the table counts the schedules of %p requests', async (count) => {
  const cells = [];
  for (const options of [{}, { mayFail: true }, { roundTrip: true }]) {
    const setUp = ({ later }) => ({ steps: Array(count).fill(() => later('a', String, options)) });
    cells.push((await exploreRaces(setUp)).schedules);
  }
  expect(readPage(PAGE).replace(/ +/g, ' ')).toContain(`| ${[count, ...cells].join(' | ')} |`);
});
