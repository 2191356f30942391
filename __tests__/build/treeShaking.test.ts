import { buildSync } from 'esbuild';
import { ROOT } from '../support/node';

function bundle(contents) {
  const options = { bundle: true, format: 'esm', write: false, external: ['react', 'react-redux'] };
  return buildSync({ stdin: { contents, resolveDir: ROOT }, ...options }).outputFiles[0].text;
}

const definedIn = (code, names) =>
  names.filter((name) => new RegExp(`(function|var) ${name}\\b`).test(code));

test('what an app does not import is not in its bundle', () => {
  const optional = [
    'workflow',
    'supervise',
    'withRecovery',
    'ensureLoaded',
    'isTransient',
    'isPhase',
    'fromThunk',
    'fetchJson',
    'mergeAsyncStatus',
    'keyStatesIn',
    'createHub',
    'useAsyncCall',
    'useAsyncLoad',
  ];
  const everything = bundle("export * from 'redux-spud'; export * from 'redux-spud/react'");
  const core =
    bundle(`export { createAsyncAction, spudMiddleware, asyncStatusReducer } from 'redux-spud';
    export { useAsyncState } from 'redux-spud/react'`);
  expect(definedIn(everything, [...optional, 'exploreRaces', 'createTestMiddleware'])).toEqual(
    optional,
  );
  expect(definedIn(core, optional)).toEqual([]);
});
