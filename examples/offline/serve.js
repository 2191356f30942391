// Serves a notes page that works offline, and its API, on loopback: npm run example:offline
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { answerApi } from './api.js';

const pathOf = (file) => fileURLToPath(new URL(file, import.meta.url));

const { outputFiles } = await build({
  entryPoints: [pathOf('page/main.js')],
  bundle: true,
  write: false,
});

const FILES = new Map([
  ['/', ['text/html', await readFile(pathOf('page/index.html'))]],
  ['/style.css', ['text/css', await readFile(pathOf('page/style.css'))]],
  ['/main.js', ['text/javascript', outputFiles[0].text]],
]);

/** Turns Node's request into a Request, and the API's Response into Node's. */
async function passToApi(request, response) {
  const { url, method, headers } = request;
  const body = method === 'POST' ? request : undefined;
  const reply = await answerApi(
    new Request(`http://127.0.0.1${url}`, { method, headers, body, duplex: 'half' }),
  );
  response
    .writeHead(reply.status, Object.fromEntries(reply.headers))
    .end(Buffer.from(await reply.arrayBuffer()));
}

const server = createServer((request, response) => {
  if (request.url.startsWith('/api/'))
    return passToApi(request, response).catch(() => response.writeHead(500).end());
  const [type, body] = FILES.get(request.url) ?? [];
  if (!type) return response.writeHead(404).end();
  response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(body);
});

server.listen(Number(process.env.PORT ?? 0), '127.0.0.1', () =>
  console.log(`Open http://127.0.0.1:${server.address().port}`),
);
