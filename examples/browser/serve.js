// Serves the page, the built package and the API on loopback: npm run example:browser
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { startBirdApi } from '../birdApi.js';

const FILES = new Map([
  ['/', 'public/index.html'],
  ['/style.css', 'public/style.css'],
  ['/store.js', 'public/store.js'],
  ['/page.js', 'public/page.js'],
  ['/redux.js', '../../node_modules/redux/dist/redux.browser.mjs'],
  ['/redux-spud/index.js', '../../dist/esm/index.js'],
  ['/redux-spud/shared.js', '../../dist/esm/shared.js'],
]);

const TYPES = { '.html': 'text/html', '.css': 'text/css' };

async function sendFile(path, response) {
  const file = FILES.get(path);
  if (!file) return response.writeHead(404).end();
  const body = await readFile(new URL(file, import.meta.url));
  const type = TYPES[extname(file)] ?? 'text/javascript';
  response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(body);
}

const { origin } = await startBirdApi({ port: Number(process.env.PORT ?? 0), otherwise: sendFile });
console.log(`Open ${origin}`);
