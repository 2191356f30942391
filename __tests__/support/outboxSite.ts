import { json } from 'node:stream/consumers';
import { buildSync } from 'esbuild';
import { sendJson, serve } from './server';
import { until } from './until';

const [bundle] = buildSync({
  entryPoints: [`${__dirname}/outboxPage.js`],
  bundle: true,
  write: false,
}).outputFiles;

const HTML = '<link rel="icon" href="data:,"><script src="/app.js"></script>';

/** Serves outboxPage.js and its API. Adds the errors of its pages to `pageErrors`. */
export async function serveSite(pageErrors) {
  let heldReplies, isOffline;
  const requests = [];
  const closedWhileOffline = new Set();
  const origin = await serve(async (request, response) => {
    const note = await json(request).catch(() => undefined);
    if (!note) return response.writeHead(404).end();
    if (isOffline || closedWhileOffline.has(note.tab)) return request.socket.destroy();
    requests.push({ ...note, key: request.headers['idempotency-key'] });
    // Chromium itself repeats a request that fails on a connection that it has used before.
    response.setHeader('connection', 'close');
    const reply = () => sendJson(response, note);
    if (heldReplies) heldReplies.push(reply);
    else reply();
  });

  /** Opens a tab. As if from a service worker, the page itself loads even while offline. */
  async function open(context, name, settings) {
    const page = await context.newPage();
    page.on('close', () => isOffline && closedWhileOffline.add(name));
    page.on('pageerror', (error) => pageErrors.push(error.message));
    await page.route(`${origin}/?*`, (route) =>
      route.fulfill({ contentType: 'text/html', body: HTML }),
    );
    await page.route(`${origin}/app.js`, (route) =>
      route.fulfill({ contentType: 'text/javascript', body: bundle.text }),
    );
    await page.goto(`${origin}/?${new URLSearchParams({ name, ...settings })}`);
    return asTab(page);
  }

  return {
    origin,
    open,
    requests,
    /** Each request so far, as "text by tab". */
    sent: () => requests.map(({ text, tab }) => `${text} by ${tab}`),
    /** The server goes too, because Chromium's emulation lapses while a page unloads. */
    setOffline: (context, value) => context.setOffline((isOffline = value)),
    holdReplies: () => void (heldReplies = []),
    releaseReplies() {
      for (const reply of heldReplies) reply();
      heldReplies = undefined;
    },
  };
}

function asTab(page) {
  const writes = () => page.evaluate('app.getState().outbox');
  const isStoring = async () => (await writes()).some(({ status }) => status === 'storing');

  /** Runs a request on the outbox's object store, through a connection of its own. */
  const askTable = (request) =>
    page.evaluate(`new Promise((resolve) => {
      indexedDB.open('redux-spud').onsuccess = ({ target: { result: database } }) => {
        const transaction = database.transaction('outbox', 'readwrite');
        const request = transaction.objectStore('outbox').${request};
        transaction.oncomplete = () => resolve(request.result);
        database.close();
      };
    })`);

  return {
    page,
    writes,
    askTable,
    listed: async () => (await writes()).map(({ params }) => params.text),
    shown: () => page.evaluate('app.getState().notes'),
    faults: () => page.evaluate('app.faults'),
    logIn: (user) => page.evaluate((user) => void app.logIn(user), user),
    devTools: () => page.context().newCDPSession(page),
    /** Dispatches these writes, and waits until they are stored. */
    async write(...texts) {
      await page.evaluate((texts) => texts.forEach((text) => app.write(text)), texts);
      await until(isStoring, false);
    },
    /** Dispatches a write, and gives the result of its task. */
    send: (text) => page.evaluate((text) => app.write(text), text),
  };
}
