// Builds the page with the React Compiler, and serves it on loopback: npm run example:react
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { transformFileAsync } from '@babel/core';
import { build } from 'esbuild';
import { createNotebookApi } from './api.js';

const pathOf = (file) => fileURLToPath(new URL(file, import.meta.url));

async function compile({ path }) {
  const presets = [['@babel/preset-react', { runtime: 'automatic' }]];
  const { code } = await transformFileAsync(path, {
    presets,
    plugins: ['babel-plugin-react-compiler'],
  });
  return { contents: code };
}

const { outputFiles } = await build({
  entryPoints: [pathOf('page/main.jsx')],
  bundle: true,
  write: false,
  plugins: [
    { name: 'react-compiler', setup: (bundler) => bundler.onLoad({ filter: /\.jsx$/ }, compile) },
  ],
});

const FILES = new Map([
  ['/', ['text/html', await readFile(pathOf('page/index.html'))]],
  ['/style.css', ['text/css', await readFile(pathOf('../browser/public/style.css'))]],
  ['/main.js', ['text/javascript', outputFiles[0].text]],
]);

const answerApi = createNotebookApi();

const server = createServer((request, response) => {
  if (request.url.startsWith('/api/')) return answerApi(request, response);
  const [type, body] = FILES.get(request.url) ?? [];
  if (!type) return response.writeHead(404).end();
  response.writeHead(200, { 'content-type': `${type}; charset=utf-8` }).end(body);
});

server.listen(Number(process.env.PORT ?? 0), '127.0.0.1', () =>
  console.log(`Open http://127.0.0.1:${server.address().port}`),
);
