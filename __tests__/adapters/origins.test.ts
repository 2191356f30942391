// Where the default headers of `fetchJson` go. No request leaves: `fetch` only records.
import fc from 'fast-check';
import { fetchJson } from 'redux-spud';

const { URL, Headers } = globalThis;
afterEach(() => {
  Object.assign(globalThis, { URL, Headers });
  delete globalThis.location;
});

async function send(baseUrl, request, headers = { 'x-key': 'a' }) {
  let sent;
  jest.spyOn(globalThis, 'fetch').mockImplementation(async (url, init) => {
    sent = { url, headers: init.headers, hasKey: init.headers.has('x-key') };
    return { ok: true, text: async () => '' };
  });
  await fetchJson.withDefaults({ baseUrl, headers })(() => request)(undefined, {});
  return sent;
}

test.each([
  ['/birds', true],
  ['/users/ann@example.com', true],
  ['/at/12:30?next=http://other.test:81/', true],
  ['https://api.test/other', true],
  ['HTTPS://API.test:443?a', true],
  ['http://api.test/', false],
  ['https://api.test:444/', false],
  ['https://api.test.other.test/', false],
  ['https://other.test/x@api.test', false],
  ['https://other.test?@api.test', false],
  ['https://api.test@other.test/', false],
  ['https://api.test\\@other.test/', false],
  ['https://other.test\\@api.test/', false],
  ['//other.test/', false],
])('with no URL class to trust, %p gets the headers: %p', async (url, hasKey) => {
  globalThis.URL = undefined;
  expect(await send('https://api.test/v1', url)).toMatchObject({ hasKey });
});

test('no URL takes the headers to an origin that a browser would call another', async () => {
  const page = 'https://page.test/app/';
  globalThis.location = { href: page };
  const piece = fc.constantFrom(
    ...['https:', 'http:', '//', '/', '\\', '@', ':', '443', '?', '#', '\t', ' ', '.', '..'],
    ...['api.test', 'page.test', 'other.test', 'https://', 'https://api.test'],
  );
  const urls = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(''));
  const bases = fc.constantFrom('', '/', '/api', 'api', '//api.test', 'https://api.test/v1');
  const seen = new Set();
  const property = fc.asyncProperty(bases, urls, async (base, given) => {
    const { url, hasKey } = await send(base, given);
    seen.add(hasKey);
    if (hasKey && URL.canParse(url, page)) {
      expect(new URL(url, page).origin).toBe(new URL(base, page).origin);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 5000 });
  expect(seen.size).toBe(2);
});

test("a Map of headers works where Headers takes only arrays and records, as React Native's does", async () => {
  globalThis.Headers = class extends Headers {
    constructor(init) {
      super(Array.isArray(init) ? init : Object.entries(init ?? {}));
    }
  };
  const request = { url: '/a', headers: new Map([['x-own', 'b']]) };
  const { headers } = await send('https://api.test', request, new Map([['x-key', 'a']]));
  expect([headers.get('x-key'), headers.get('x-own')]).toEqual(['a', 'b']);
});
