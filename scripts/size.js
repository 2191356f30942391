// Prints what each set of imports adds to an app's bundle, and fails when one is over its budget.
import { gzipSync } from 'node:zlib';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import replace from '@rollup/plugin-replace';
import terser from '@rollup/plugin-terser';
import { rollup } from 'rollup';

const CORE = 'createAsyncAction, spudMiddleware, asyncStatusReducer';

const from = (names) => `export { ${names} } from 'redux-spud'`;

const OUTBOX = "export { createOutbox } from 'redux-spud/outbox'";

const TOOLKIT = "export { configureStore, createSlice } from '@reduxjs/toolkit'";

/**
 * With `base`, the figure is what `code` adds to an app that already has `base`. A bundle with a
 * `ceiling` misses its budget, as docs/performance.md explains, and may not grow past that.
 */
const BUNDLES = [
  { name: 'core', code: from(CORE), budget: 9000 },
  { name: '  createAsyncAction alone', code: from('createAsyncAction') },
  { name: '  spudMiddleware alone', code: from('spudMiddleware') },
  { name: '    serializeError, a part of it', code: from('serializeError') },
  { name: '  asyncStatusReducer alone', code: from('asyncStatusReducer') },
  { name: 'core and selectAsyncState', code: from(`${CORE}, selectAsyncState`) },
  { name: 'core and workflow', code: from(`${CORE}, workflow`) },
  {
    name: 'core, useAsyncCall and useAsyncLoad',
    code: `${from(CORE)}; export { useAsyncCall, useAsyncLoad } from 'redux-spud/react'`,
  },
  {
    name: 'withOptimisticUpdates, added to core',
    base: from(CORE),
    code: from('withOptimisticUpdates'),
    budget: 1000,
    ceiling: 1390,
  },
  {
    name: 'createOutbox, added to the core',
    base: from(CORE),
    code: OUTBOX,
    budget: 8000,
    ceiling: 13_120,
  },
  { name: 'the same, beside isTransient', base: from(`${CORE}, isTransient`), code: OUTBOX },
  { name: 'createAction', code: from('createAction'), budget: 900 },
  { name: 'everything', code: "export * from 'redux-spud'; export * from 'redux-spud/react'" },
  { name: 'core, added to Redux Toolkit', base: TOOLKIT, code: from(CORE) },
  {
    name: 'createAsyncThunk, added to the same',
    base: TOOLKIT,
    code: "export { createAsyncThunk } from '@reduxjs/toolkit'",
  },
];

const entry = (code) => ({
  name: 'entry',
  resolveId: (id) => (id === 'entry' ? id : null),
  load: (id) => (id === 'entry' ? code : null),
});

async function measure(code) {
  const bundle = await rollup({
    input: 'entry',
    external: ['redux', 'react', 'react-redux'],
    onwarn() {},
    plugins: [
      entry(code),
      nodeResolve(),
      replace({ preventAssignment: true, 'process.env.NODE_ENV': '"production"' }),
      terser({ ecma: 2020 }),
    ],
  });
  const { output } = await bundle.generate({ format: 'es' });
  return gzipSync(output[0].code, { level: 9 }).length;
}

for (const { name, code, base, budget, ceiling } of BUNDLES) {
  const bytes = base
    ? (await measure(`${base};${code}`)) - (await measure(base))
    : await measure(code);
  const verdict = budget ? `  ${bytes > budget ? 'OVER' : 'within'} its budget of ${budget} B` : '';
  const limit = ceiling ? `; fails above ${ceiling} B` : '';
  console.log(name.padEnd(36) + `${bytes} B`.padStart(8) + verdict + limit);
  if (bytes > (ceiling ?? budget)) process.exitCode = 1;
}
