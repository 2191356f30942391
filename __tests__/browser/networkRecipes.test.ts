// The recipes of docs/errors.md and docs/recipes.md that meet the browser's network.
import { text } from 'node:stream/consumers';
import { serveRecipe } from '../support/recipeSite';
import { sendJson } from '../support/server';
import { until } from '../support/until';

describe('logging out when the refresh is refused', () => {
  const LOG_IN = `window.store = recipe.createStore();
    store.dispatch(recipe.refreshToken.done({ result: 'expired' }));
    recipe.logOutWhenRefused();`;

  async function serveSession(onRefresh, edit = (code) => code) {
    const openTab = await serveRecipe(
      'docs/errors.md',
      (code) => `const API_URL = '/api', API_KEY = ''; ${edit(code)}; export { refreshToken };`,
      (request, response) => {
        if (request.url === '/api/refresh') return onRefresh(response, request);
        sendJson(response, [], request.headers.authorization === 'Bearer new' ? 200 : 401);
      },
    );
    return () => openTab(LOG_IN);
  }

  /** Makes a call, and gives how it ended and the token after it. */
  const load = (tab) =>
    tab.evaluate(`store.dispatch(recipe.fetchSightings()).settled()
      .then(({ status }) => [status, store.getState().token])`);

  test.each([400, 401])('a %p logs the user out', async (status) => {
    const open = await serveSession((response) => sendJson(response, {}, status));
    expect(await load(await open())).toEqual(['cancelled', '']);
  });

  test.each([
    ['a dropped connection', (response) => response.socket.destroy()],
    ['a 503', (response) => sendJson(response, {}, 503)],
    ["a portal's page", (response) => response.end('<!doctype html><h1>Welcome</h1>')],
    ['silence', () => {}],
  ])('%s does not, and the next call recovers', async (_, fail) => {
    const onRefresh = jest.fn((response) => sendJson(response, 'new')).mockImplementationOnce(fail);
    const tab = await (await serveSession(onRefresh))();
    expect(await load(tab)).toEqual(['error', 'expired']);
    expect(await load(tab)).toEqual(['success', 'new']);
  });

  test('two tabs take turns with a cookie that works once', async () => {
    let validCookie, release;
    const released = new Promise((resolve) => (release = resolve));
    async function rotate(response, { headers }) {
      if (headers.cookie !== validCookie) return sendJson(response, {}, 401);
      const cookie = (validCookie = `${validCookie ?? 'refresh='}x`);
      await released;
      sendJson(response.setHeader('set-cookie', cookie), 'new');
    }
    const inTurn = (code) =>
      code.replace("refresh', requestToken", "refresh', (...args) => requestTokenInTurn(...args)");
    const open = await serveSession(rotate, inTurn);
    const tabs = [await open(), await open()];
    const loads = Promise.all(tabs.map(load));
    await until(
      () => tabs[0].evaluate('navigator.locks.query().then((all) => all.pending.length)'),
      1,
    );
    release();
    expect(await loads).toEqual(Array(2).fill(['success', 'new']));
  });
});

test('a page that starts offline holds its write until it is online', async () => {
  const app = `
    import { configureStore } from '@reduxjs/toolkit';
    import { spudMiddleware } from 'redux-spud';
    export const attempts = [];
    const api = { add: (body) => attempts.push(body) && fetch('/birds', { method: 'POST', body }).then(({ ok }) => ok) };
    export const store = configureStore({
      reducer: { isOnline },
      middleware: (getDefault) => getDefault().prepend(spudMiddleware),
    });`;
  const sent = [];
  const openTab = await serveRecipe(
    'docs/recipes.md',
    (code) => code + app,
    async (request, response) => sendJson(response, sent.push(await text(request))),
  );
  const tab = await openTab('');
  await tab.context().setOffline(true);
  await until(() => tab.evaluate('navigator.onLine'), false);
  await tab.evaluate(
    "recipe.watchConnection(); void recipe.store.dispatch(recipe.addWhenOnline('wren'))",
  );
  expect(await tab.evaluate('recipe.attempts')).toEqual([]);
  await tab.context().setOffline(false);
  await until(() => sent, ['wren']);
});
