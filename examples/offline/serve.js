// Serves a notes page that works offline, and its API, on loopback: npm run example:offline
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { createNotesApi } from './api.js';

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

const answerApi = createNotesApi();

const server = createServer((request, response) => {
  if (request.url === '/api/notes') return answerApi(request, response);
  const [type, body] = FILES.get(request.url) ?? [];
  if (!type) return response.writeHead(404).end();
  response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(body);
});

server.listen(Number(process.env.PORT ?? 0), '127.0.0.1', () =>
  console.log(`Open http://127.0.0.1:${server.address().port}`),
);
