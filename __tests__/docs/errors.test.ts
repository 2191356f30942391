import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import { createAsyncAction, fetchJson, isTransient } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { loadPage, readPage } from '../support/docs';
import { COMPLETE } from '../support/races';
import { sendJson, serve } from '../support/server';
import { throwing } from '../support/store';

function setUpPage(API_URL = '/api', text = undefined) {
  const store = {};
  const page = loadPage('docs/errors.md', { store, API_URL, API_KEY: 'key' }, text);
  return { ...page, store: Object.assign(store, page.createStore()) };
}

const storeWith = (reducer, middleware) =>
  legacy_createStore(combineReducers(reducer), applyMiddleware(middleware));

test('the search outlasts a 503, and gives up on a 422 at once', async () => {
  const statuses = [503, 200, 422];
  const handler = jest.fn((_, response) => sendJson(response, [], statuses.shift()));
  const { searchMessage } = setUpPage(await serve(handler));
  expect(await searchMessage('wren')).toBe('');
  expect(await searchMessage('?')).toBe('The search failed (422)');
  const texts = handler.mock.calls.map(([{ url }]) => url.replace('/birds?text=', ''));
  expect(texts).toEqual(['wren', 'wren', '%3F']);
});

test('onError hears the original error, with its source and type', async () => {
  const logged = jest.spyOn(console, 'error').mockImplementation(() => {});
  const { reducer, reportingMiddleware } = setUpPage();
  const error = new Error('no');
  const x = createAsyncAction('x', throwing(error));
  await storeWith(reducer, reportingMiddleware).dispatch(x()).settled();
  expect(logged.mock.calls).toEqual([['sideEffect error in x', error]]);
});

test('a call gets the base URL and the header, and a new token from a real server', async () => {
  const origin = await serve(({ url, headers }, response) =>
    url === '/v1/refresh'
      ? sendJson(response, 'new')
      : sendJson(response, [url], headers.authorization === 'Bearer new' ? 200 : 401),
  );
  const { fetchSightings, store } = setUpPage(`${origin}/v1`);
  expect(await store.dispatch(fetchSightings())).toEqual(['/v1/sightings']);
});

test('in every order, three calls with an expired token make one refresh, and all succeed', async () => {
  // The explorer would also let the refresh time out.
  const neverLate = readPage('docs/errors.md').replace('timeout: 10_000,', '');
  const { reducer, fetchSightings } = setUpPage('/api', neverLate);
  const fetch = jest.spyOn(globalThis, 'fetch');
  const reply = (ok, text) => ({ ok, status: ok ? 200 : 401, text: async () => text });
  const result = await exploreRaces(({ later, createTestMiddleware }) => {
    const store = storeWith(reducer, createTestMiddleware());
    const seen = { refreshes: 0, results: 0 };
    fetch
      .mockReset()
      .mockImplementation((url, { headers }) =>
        later(url, () =>
          url === '/api/refresh'
            ? reply(++seen.refreshes, '"new"')
            : reply(headers.get('authorization') === 'Bearer new', '[]'),
        ),
      );
    const load = () => store.dispatch(fetchSightings()).then(() => seen.results++);
    return {
      steps: [load, load, load],
      atEnd: () => expect(seen).toEqual({ refreshes: 1, results: 3 }),
    };
  });
  expect(result).toEqual(COMPLETE);
  expect(result.schedules).toBeGreaterThan(2);
});

test('an API key would follow a redirect to another origin, and the recipe prevents that', async () => {
  const heard = [];
  const location = await serve(({ headers }, response) => {
    heard.push([headers.authorization, headers['x-api-key']]);
    sendJson(response, 1);
  });
  const baseUrl = await serve((_, response) => response.writeHead(302, { location }).end());
  const { fetchReport, store } = setUpPage(baseUrl);

  const { error } = await store.dispatch(fetchReport()).settled();
  expect([error.name, error.status, isTransient(error)]).toEqual(['HttpError', 302, false]);
  expect(heard).toEqual([]);

  const headers = { authorization: 'token', 'x-api-key': 'key' };
  const following = fetchJson.withDefaults({ baseUrl, headers })(() => '/report');
  await store.dispatch(createAsyncAction('x', following)());
  expect(heard).toEqual([[undefined, 'key']]);
});

test("an error that wraps a client's keeps the Retry-After of the response it is given", async () => {
  const response = new Response('', { status: 429, headers: { 'retry-after': '61' } });
  const sideEffect = jest.fn(throwing(Object.assign(new Error('wrapped'), { response })));
  const x = createAsyncAction('x', sideEffect, { retry: 1 });
  await setUpPage().store.dispatch(x()).settled();
  expect(sideEffect).toHaveBeenCalledTimes(1);
});
