import { readFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { ROOT } from '../support/node';

const { exports: entries } = JSON.parse(readFileSync(`${ROOT}/package.json`, 'utf8'));
const EXTRA_ENTRIES = Object.keys(entries).flatMap((path) => /^\.\/(\w+)$/.exec(path)?.[1] ?? []);

function bundle(contents) {
  const options = { bundle: true, format: 'esm', write: false, external: ['react', 'react-redux'] };
  return buildSync({ stdin: { contents, resolveDir: ROOT }, ...options }).outputFiles[0].text;
}

const definedIn = (code, names) =>
  names.filter((name) => new RegExp(`(function|var) ${name}\\b`).test(code));

test('an export that an app does not import is not in its bundle', () => {
  const used = ['createAsyncAction', 'spudMiddleware', 'asyncStatusReducer', 'useAsyncState'];
  const alsoNeeded = ['selectAsyncState', 'serializeError'];
  const names = ['index', ...EXTRA_ENTRIES]
    .flatMap((entry) => Object.keys(jest.requireActual(`${ROOT}/dist/cjs/${entry}.js`)))
    .filter((name) => name !== 'useThunks');
  const everything = bundle(
    ['', ...EXTRA_ENTRIES.map((entry) => `/${entry}`)]
      .map((path) => `export * from 'redux-spud${path}';`)
      .join(''),
  );
  const core = bundle(`export { ${used.slice(0, 3)} } from 'redux-spud';
    export { useAsyncState } from 'redux-spud/react'`);
  expect(definedIn(everything, names)).toEqual(names);
  expect(definedIn(core, names).sort()).toEqual([...used, ...alsoNeeded].sort());
});

test('the core holds nothing of listeners, workflows or the other entry points', () => {
  const core = bundle(
    "export { createAsyncAction, spudMiddleware, asyncStatusReducer } from 'redux-spud'",
  );
  expect(core).not.toMatch(/\.listeners|parentEnded|would wait for ever|RaceFailure|useSelector/);
  expect(bundle("export * from 'redux-spud'")).toMatch(/parentEnded/);
});

test.each(EXTRA_ENTRIES)('the code of redux-spud/%s stays out of the shared chunk', (entry) => {
  const sourcesOf = (chunk) =>
    JSON.parse(readFileSync(`${ROOT}/dist/esm/${chunk}.js.map`, 'utf8')).sources;
  const isOwn = (source) => source.includes(`src/${entry}/`);
  expect(sourcesOf('shared').filter(isOwn)).toEqual([]);
  expect(sourcesOf(entry).filter(isOwn)).not.toEqual([]);
});
