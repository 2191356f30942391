// Gives each page its own copy of the library, which sees that page's globals.
import { resolve } from 'node:path';
import { runInThisContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { ROOT } from '../../support/node';

/** Set it to another checkout of the package, such as a release, to test that one's source. */
const checkout = resolve(process.env.SIMULATED_PACKAGE ?? ROOT);

const [bundle] = buildSync({
  stdin: {
    contents: `export * from './src/index.ts';
      export * from './src/outbox/index.ts';
      export { applyMiddleware, legacy_createStore } from 'redux';`,
    resolveDir: checkout,
  },
  nodePaths: [resolve(ROOT, 'node_modules')],
  define: { 'process.env.NODE_ENV': '"production"' },
  globalName: 'library',
  bundle: true,
  write: false,
}).outputFiles;

/** The page's own, or else `undefined`, so that nothing reaches the real clock or network. */
const SHADOWED = `addEventListener, removeEventListener, document, navigator, BroadcastChannel,
  indexedDB, fetch, setTimeout, clearTimeout, setInterval, clearInterval, setImmediate, process,
  MessageChannel, localStorage, Date, performance, Math, crypto, console, structuredClone, Blob, File`;

// A context for each page would take longer than the rest of a run.
export const loadLibrary = runInThisContext(
  `(globalThis) => { const { ${SHADOWED} } = globalThis;\n${bundle.text}\nreturn library; }`,
  { filename: 'simulated-library.js' },
);
