import { buildSync } from 'esbuild';
import { launchChromium } from '../../scripts/chromium';
import { ROOT } from '../support/node';
import { sendJson, serve } from '../support/server';

const contents = `import { configureStore, SHOULD_AUTOBATCH } from '@reduxjs/toolkit';
  import debounce from 'lodash/debounce.js';
  import { exploreRaces } from 'redux-spud/testing';

  window.exploreRejection = (seed) =>
    exploreRaces(({ later }) => ({
      steps: Array(3).fill(() => void later('GET', String, { mayFail: true }).then(String)),
    }), { seed }).catch(({ replay }) => replay);

  window.exploreTimers = () =>
    exploreRaces(({ later }) => {
      const { dispatch } = configureStore({ reducer: () => null });
      const saved = { type: 'saved', meta: { [SHOULD_AUTOBATCH]: true } };
      const save = debounce(() => later('PUT', String).then(() => dispatch(saved)), 300);
      return { steps: [save, save] };
    }, { timers: true });`;
const [bundle] = buildSync({
  stdin: { contents, resolveDir: ROOT },
  bundle: true,
  write: false,
}).outputFiles;

let browser, page, pageErrors;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

beforeEach(async () => {
  page = await browser.newPage();
  pageErrors = [];
  page.on('pageerror', (error) => pageErrors.push(error.message));
  await page.goto(await serve((_, response) => sendJson(response, null)));
  await page.addScriptTag({ content: bundle.text });
});
afterEach(() => expect(pageErrors).toEqual([]));

test('an unhandled rejection is blamed on the move that caused it', async () => {
  const replays = await page.evaluate('Promise.all([1, 2, 3].map(exploreRejection))');
  expect(replays).toEqual(['s 1!', 's 1!', 's 1!']);
});

test("lodash's debounce and Redux Toolkit's batching are moves, and the timers come back", async () => {
  // In two of them, the first reply is so slow that the second debounce ends before its frame.
  expect(await page.evaluate('exploreTimers()')).toEqual({ schedules: 10, isComplete: true });
  expect(await page.evaluate('String([setTimeout, Date.now])')).toMatch(/(native code.*){2}/);
});
