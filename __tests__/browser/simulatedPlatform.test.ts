// The outbox's simulator is only as good as its fakes. So each script here runs on them and in
// Chromium, and both must log the same.
import { launchChromium } from '../../scripts/chromium';
import { createDevice } from '../outbox/simulator/platform/device';
import { serve } from '../support/server';

/** In scope in every page. `hold` keeps a lock until `release[label]()`. */
const HELPERS = `
  globalThis.lines = [];
  globalThis.log = (...words) => void globalThis.lines.push(words.join(' '));
  globalThis.release = {};
  globalThis.hold = (label, options = {}, name = 'x') =>
    void navigator.locks
      .request(name, options, (lock) => {
        log(label, lock ? 'has ' + lock.mode : 'has nothing');
        return lock && new Promise((resolve) => (release[label] = resolve));
      })
      .then((value) => log(label, 'ends', value), (error) => log(label, error.name));
  globalThis.query = () =>
    void navigator.locks.query().then(({ held, pending }) => {
      const describe = (locks) => locks.map(({ name, mode }) => name + ':' + mode).join() || 'none';
      log('held', describe(held), 'pending', describe(pending));
    });
  globalThis.tune = (label, name = 'c') => {
    const channel = new BroadcastChannel(name);
    channel.onmessage = ({ data }) => log(label, 'gets', JSON.stringify(data));
    return channel;
  };
  globalThis.attempt = (run) => { try { run(); } catch (error) { log(error.name); } };
  globalThis.connect = () => {
    const request = indexedDB.open('d');
    request.onupgradeneeded = () => log('creates', !!(request.result.createObjectStore('t'), 1));
    request.onsuccess = () => log('opens', !!(globalThis.database = request.result));
  };
  globalThis.transact = (label, mode, use) => {
    const transaction = database.transaction('t', mode);
    transaction.oncomplete = () => log(label, 'completes');
    transaction.onabort = () => log(label, 'aborts');
    use(transaction.objectStore('t'), transaction);
  };
  globalThis.show = (request) => (request.onsuccess = () => log(JSON.stringify(request.result)));
`;

const CLOSE = 'close the page';
const HANG = 'hang the page';
const WAKE = 'wake the page';

/** Each line is a page, what it does, and what the pages then log. */
const SCRIPTS = {
  'exclusive locks are granted in turn': [
    ['A', `hold('a')`, 'A: a has exclusive'],
    ['B', `hold('b'); hold('c'); query()`, 'B: held x:exclusive pending x:exclusive,x:exclusive'],
    ['A', `release.a(7)`, 'A: a ends 7', 'B: b has exclusive'],
    ['B', CLOSE],
    ['A', `query()`, 'A: held none pending none'],
  ],
  'a shared request waits behind an exclusive one': [
    ['A', `hold('a', { mode: 'shared' })`, 'A: a has shared'],
    ['B', `hold('b', { mode: 'shared' })`, 'B: b has shared'],
    [
      'A',
      `hold('c'); hold('d', { mode: 'shared' }); hold('e', { mode: 'shared', ifAvailable: true })`,
      'A: e has nothing',
      'A: e ends ',
    ],
    ['A', `release.a(1)`, 'A: a ends 1'],
    ['B', CLOSE, 'A: c has exclusive'],
    ['A', `release.c(2)`, 'A: c ends 2', 'A: d has shared'],
  ],
  'a thief goes first, and its victim releases nothing': [
    ['A', `hold('a'); hold('b')`, 'A: a has exclusive'],
    ['B', `hold('c', { steal: true })`, 'A: a AbortError', 'B: c has exclusive'],
    ['A', `release.a(); query()`, 'A: held x:exclusive pending x:exclusive'],
    ['B', `release.c(1)`, 'A: b has exclusive', 'B: c ends 1'],
  ],
  'a signal withdraws a request until it is granted': [
    [
      'A',
      `globalThis.one = new AbortController(); hold('a', { signal: one.signal })`,
      'A: a has exclusive',
    ],
    ['A', `hold('b', { signal: one.signal }); one.abort()`, 'A: b AbortError'],
    ['A', `hold('c', { signal: one.signal })`, 'A: c AbortError'],
    ['B', `query()`, 'B: held x:exclusive pending none'],
    [
      'B',
      `const two = new AbortController(); hold('d', { signal: two.signal }, 'y'); two.abort()`,
      'B: d AbortError',
    ],
    ['B', `hold('e', {}, 'y')`, 'B: e has exclusive'],
  ],
  'a bad request rejects, and so does one whose callback throws': [
    ['A', `hold('a', {}, '-x')`, 'A: a NotSupportedError'],
    ['A', `hold('b', { steal: true, ifAvailable: true })`, 'A: b NotSupportedError'],
    ['A', `hold('c', { steal: true, mode: 'shared' })`, 'A: c NotSupportedError'],
    [
      'A',
      `hold('d', { ifAvailable: true, signal: new AbortController().signal })`,
      'A: d NotSupportedError',
    ],
    ['A', `navigator.locks.request('x', () => null.a).catch((e) => log(e.name))`, 'A: TypeError'],
    ['B', `hold('e')`, 'B: e has exclusive'],
  ],
  'a hung page keeps its lock, is granted another, and hears of things when it wakes': [
    ['B', `hold('b', {}, 'y')`, 'B: b has exclusive'],
    ['A', `tune('a'); hold('a'); hold('c', {}, 'y')`, 'A: a has exclusive'],
    ['A', HANG],
    ['B', `release.b(1); tune('b').postMessage(1)`, 'B: b ends 1'],
    ['B', `hold('d', { ifAvailable: true }, 'y')`, 'B: d ends ', 'B: d has nothing'],
    ['B', `hold('e', { steal: true })`, 'B: e has exclusive'],
    ['A', WAKE, 'A: a AbortError', 'A: a gets 1', 'A: c has exclusive'],
  ],
  'a message reaches every other open channel of its name, in order': [
    [
      'B',
      `globalThis.got = []; tune('b').onmessage = ({ data }) => got.push(data); tune('c', 'd')`,
    ],
    ['A', `globalThis.own = tune('own'); tune('shut').close(); globalThis.twin = tune('twin')`],
    ['A', `own.postMessage(0)`, 'A: twin gets 0'],
    ['A', `twin.close(); for (let n = 1; n < 9; n++) own.postMessage(n)`],
    ['B', `log(got)`, 'B: 0,1,2,3,4,5,6,7,8'],
    ['A', `own.close(); attempt(() => own.postMessage(1))`, 'A: InvalidStateError'],
  ],
  'a message is cloned as it is posted': [
    ['B', `tune('b')`],
    ['A', `attempt(() => tune('a').postMessage({ a() {} }))`, 'A: DataCloneError'],
    [
      'A',
      `const data = { list: [1], error: Object.assign(new Error(), { status: 1 }), at: new Date(0) };
       new BroadcastChannel('c').postMessage(data); data.list.push(2)`,
      'A: a gets {"list":[1],"error":{},"at":"1970-01-01T00:00:00.000Z"}',
      'B: b gets {"list":[1],"error":{},"at":"1970-01-01T00:00:00.000Z"}',
    ],
  ],
  'a transaction is all or nothing, and sees its own changes': [
    ['A', `connect()`, 'A: creates true', 'A: opens true'],
    ['B', `connect()`, 'B: opens true'],
    [
      'A',
      `transact('a', 'readwrite', (table) => { table.put(1, 'z'); table.put(2, 'y'); show(table.get('z')) })`,
      'A: 1',
      'A: a completes',
    ],
    [
      'B',
      `transact('b', 'readwrite', (table, all) => { table.delete('z'); all.abort() })`,
      'B: b aborts',
    ],
    [
      'B',
      `transact('c', 'readonly', (table) => { show(table.getAllKeys()); attempt(() => table.delete('z')) })`,
      'B: ReadOnlyError',
      'B: ["y","z"]',
      'B: c completes',
    ],
    ['A', `database.close(); attempt(() => database.transaction('t'))`, 'A: InvalidStateError'],
  ],
  'a file comes back with its name, type and date': [
    ['A', `connect()`, 'A: creates true', 'A: opens true'],
    [
      'A',
      `const file = new File(['abc'], 'f', { type: 'a/b', lastModified: 5 });
       transact('a', 'readwrite', (table) => table.put({ file }, 'k'));
       transact('b', 'readonly', (table) => (table.get('k').onsuccess = ({ target: { result } }) => {
         const { name, type, lastModified, size } = result.file;
         log(name, type, lastModified, size, result.file === file);
       }))`,
      'A: a completes',
      'A: b completes',
      'A: f a/b 5 3 false',
    ],
  ],
  'a page that hangs holds up the database, unless it has committed': [
    ['A', `connect()`, 'A: creates true', 'A: opens true'],
    ['B', `connect()`, 'B: opens true'],
    [
      'A',
      [HANG, `transact('a', 'readwrite', (table, all) => { table.put(1, 'k'); all.commit() })`],
    ],
    ['B', `transact('b', 'readonly', (table) => show(table.get('k')))`, 'B: 1', 'B: b completes'],
    ['A', WAKE, 'A: a completes'],
    ['A', [HANG, `transact('c', 'readwrite', (table) => table.put(2, 'k'))`]],
    ['B', `transact('d', 'readonly', (table) => show(table.get('k')))`],
    ['A', WAKE, 'A: c completes', 'B: 2', 'B: d completes'],
  ],
};

function openFakePages() {
  const device = createDevice({ seed: 1, storage: 'IndexedDB' }, {});
  const pages = { A: device.openPage('A'), B: device.openPage('B') };
  const evaluate = ({ globals }, code) =>
    new Function('globalThis', `with (globalThis) { ${code} }`)(globals);
  for (const page of Object.values(pages)) evaluate(page, HELPERS);
  return {
    run: (name, code) => evaluate(pages[name], code),
    [CLOSE]: (name) => pages[name].close(),
    [HANG]: (name, code) => void (evaluate(pages[name], code), pages[name].freeze()),
    [WAKE]: (name) => pages[name].wake(),
    pause: () => device.loop.runFor(100),
    takeLog: (name) => pages[name].globals.lines.splice(0),
  };
}

async function openRealPages() {
  let hang;
  // A page hangs in a synchronous request, until the server answers it.
  const origin = await serve(({ url }, response) =>
    url === '/hang' ? hang.begin(response) : response.end(),
  );
  const context = await browser.newContext();
  const pages = { A: await context.newPage(), B: await context.newPage() };
  const run = (name, code) => pages[name].evaluate(`{ ${code}; undefined }`);
  for (const [name, page] of Object.entries(pages)) {
    await page.goto(origin);
    await run(name, HELPERS);
  }
  return {
    run,
    [CLOSE]: (name) => pages[name].close(),
    async [HANG](name, code) {
      const begun = new Promise((begin) => (hang = { name, begin }));
      const request = `const r = new XMLHttpRequest(); r.open('GET', '/hang', false); r.send()`;
      hang.ended = run(name, `${code}; ${request}`);
      hang.response = await begun;
    },
    async [WAKE]() {
      hang.response.end();
      await hang.ended;
      hang = undefined;
    },
    pause: () => new Promise((resolve) => setTimeout(resolve, 50)),
    takeLog: (name) =>
      hang?.name === name || pages[name].isClosed() ? [] : pages[name].evaluate('lines.splice(0)'),
  };
}

let browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

describe.each([
  ['on the fakes', openFakePages],
  ['in Chromium', openRealPages],
])('%s', (_, openPages) => {
  test.each(Object.entries(SCRIPTS))('%s', async (_, script) => {
    const pages = await openPages();
    for (const [name, move, ...expected] of script) {
      const [what, code = ''] = [move].flat();
      await (what in pages ? pages[what](name, code) : pages.run(name, what));
      const logged = [];
      for (let round = 0; round < 2 || (logged.length < expected.length && round < 200); round++) {
        await pages.pause();
        for (const each of ['A', 'B'])
          for (const line of await pages.takeLog(each)) logged.push(`${each}: ${line}`);
      }
      // The platform promises no order between sources.
      expect([move, logged.sort()]).toEqual([move, expected.sort()]);
    }
  });
});
