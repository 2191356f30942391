// The server of the outbox's browser tests: it serves outboxPage.js, and takes its notes.
import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { buildSync } from 'esbuild';
import { ROOT } from './node';
import { asTab } from './outboxTab';
import { IS_FIREFOX } from './realBrowser/launch';
import { sendJson, serve } from './server';

function bundle(alias) {
  const entryPoints = [`${__dirname}/outboxPage.js`];
  return buildSync({ entryPoints, alias, bundle: true, write: false }).outputFiles[0].text;
}

const RELEASED = `${ROOT}/__tests__/fixtures/release-0.3.0.js`;
const SCRIPTS = {
  '/current.js': bundle({}),
  '/0.3.0.js': bundle({ 'redux-spud': RELEASED, 'redux-spud/outbox': RELEASED }),
};

function fileAt({ pathname, searchParams }) {
  if (pathname in SCRIPTS) return { contentType: 'text/javascript', body: SCRIPTS[pathname] };
  const script = `<script src="/${searchParams.get('release') ?? 'current'}.js"></script>`;
  const body = `<link rel="icon" href="data:,">${pathname === '/' ? script : 'Another page'}`;
  return { contentType: 'text/html', body };
}

const BLOCK = `const request = new XMLHttpRequest();
  request.open('GET', '/hang', false);
  request.send();`;

/** Firefox goes on handling events during a synchronous request, so there the page is kept busy. */
const SPIN = `navigator.sendBeacon('/hang');
  for (const end = Date.now() + 15_000; Date.now() < end; );`;

const hashOf = (bytes) => createHash('sha256').update(bytes).digest('hex');

async function readNote(request) {
  const body = await buffer(request);
  if (request.headers['content-type'] === 'application/json') return JSON.parse(String(body));
  const form = await new Response(body, { headers: request.headers }).formData();
  const { lastModified, ...note } = JSON.parse(form.get('json'));
  const file = form.get('photo');
  const hash = hashOf(Buffer.from(await file.arrayBuffer()));
  return { ...note, photo: { name: file.name, type: file.type, lastModified, hash } };
}

/** Adds the errors of its pages to `pageErrors`. */
export async function serveSite(pageErrors) {
  let heldReplies, onHang;
  let upSince = 0;
  const requests = [];
  /** A closed page may run for a moment longer, and send once the server is back. */
  const closedWhileDown = new Set();

  async function takeNote(request, response) {
    const note = await readNote(request).catch(() => undefined);
    // One that was sent while the server was down fails, however late it arrives.
    if (!note || note.sentAt < upSince) return request.socket.destroy();
    if (closedWhileDown.has(note.tab)) return request.socket.destroy();
    const { cookie, 'idempotency-key': key } = request.headers;
    requests.push({ ...note, key, cookie });
    // Chromium itself repeats a request that fails on a connection that it has used before.
    response.setHeader('connection', 'close');
    const reply = () => sendJson(response, note);
    if (heldReplies) heldReplies.push(reply);
    else reply();
  }

  const origin = await serve((request, response) => {
    if (request.url === '/notes') return takeNote(request, response);
    if (request.url === '/hang') return onHang(response);
    const { contentType, body } = fileAt(new URL(request.url, origin));
    response.writeHead(200, { 'content-type': contentType }).end(body);
  });

  async function open(context, name, settings, firstScript) {
    const page = await context.newPage();
    closedWhileDown.delete(name);
    page.on('close', () => upSince === Infinity && closedWhileDown.add(name));
    page.on('pageerror', (error) => pageErrors.push(error.message));
    if (firstScript) await page.addInitScript(firstScript);
    await page.goto(`${origin}/?${new URLSearchParams({ name, ...settings })}`);
    return asTab(page);
  }

  /** Runs `script`, and stops the page in the same task. Gives the way to let it go on. */
  async function hang({ page }, script = '') {
    const hasHung = new Promise((resolve) => (onHang = resolve));
    await page.evaluate(`void setTimeout(() => { ${script}; ${IS_FIREFOX ? SPIN : BLOCK} })`);
    const response = await hasHung;
    return () => void response.end();
  }

  const setDown = (isDown) => void (upSince = isDown ? Infinity : Math.min(upSince, Date.now()));

  /** The server goes too, because Chromium's emulation lapses while a page unloads. */
  async function setOffline(context, isOffline) {
    setDown(isOffline);
    if (isOffline) {
      // As if from a service worker, the page itself still loads.
      const isFile = ({ pathname }) => pathname === '/' || pathname in SCRIPTS;
      await context.route(isFile, (route) => route.fulfill(fileAt(new URL(route.request().url()))));
    }
    await context.setOffline(isOffline);
  }

  return {
    origin,
    open,
    hang,
    requests,
    setDown,
    setOffline,
    texts: () => requests.map(({ text }) => text),
    /** Each request so far, as "text by tab". */
    sent: () => requests.map(({ text, tab }) => `${text} by ${tab}`),
    holdReplies: () => void (heldReplies = []),
    releaseReplies() {
      for (const reply of heldReplies) reply();
      heldReplies = undefined;
    },
  };
}
