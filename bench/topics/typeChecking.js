// Times `tsc` on a program of 500 actions, each defined, dispatched and matched once.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';

const FOLDER = 'reports/type-checking';

const PROGRAMS = {
  'redux-spud': {
    head: `import { asyncStatusReducer, createAsyncAction, spudMiddleware } from 'redux-spud';
      const store = configureStore({
        reducer: { asyncStatusReducer },
        middleware: (defaults) => defaults().prepend(spudMiddleware),
      });`,
    create: 'createAsyncAction',
    use: (x) => `export const r${x} = store.dispatch(${x}(1)).then((result) => result.${x});
      if (${x}.done.match(action)) action.payload.result.${x}.toFixed();`,
  },
  createAsyncThunk: {
    head: `import { createAsyncThunk } from '@reduxjs/toolkit';
      const store = configureStore({ reducer: { count: (state: number = 0) => state } });`,
    create: 'createAsyncThunk',
    use: (
      x,
    ) => `export const r${x} = store.dispatch(${x}(1)).unwrap().then((result) => result.${x});
      if (${x}.fulfilled.match(action)) action.payload.${x}.toFixed();`,
  },
};

/** Seconds for the whole `tsc` process. */
function timeTypeChecking(name) {
  const { head, create, use } = PROGRAMS[name];
  const actions = Array.from({ length: 500 }, (_, index) => {
    const x = `x${index}`;
    const sideEffect = `async (id: number, { signal }) => ({ ${x}: id, late: signal.aborted })`;
    const [dispatching, matching] = use(x).split('\n');
    return `export const ${x} = ${create}('${x}', ${sideEffect});\n${dispatching}
      export function match${x}(action: unknown) { ${matching} }`;
  });
  const file = `${FOLDER}/${name}.ts`;
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(
    file,
    `import { configureStore } from '@reduxjs/toolkit';\n${head}\n${actions.join('\n')}`,
  );

  const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext'.split(' ');
  const start = performance.now();
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', ...flags, file], {
    stdio: 'inherit',
  });
  return (performance.now() - start) / 1000;
}

export const SCENARIOS = { timeTypeChecking };

export const TABLES = [
  {
    title: 'Type-checking 500 actions, s',
    scenario: 'timeTypeChecking',
    rows: Object.keys(PROGRAMS),
    engines: ['node'],
  },
];
