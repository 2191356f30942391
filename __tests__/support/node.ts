import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';

export const ROOT = resolve(__dirname, '../..');

/** Runs a command to its end. One that hangs is killed, and has no status. */
export function run(command, args, cwd = ROOT, timeout = 600_000) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, timeout, encoding: 'utf8' });
  return { status, stdout, stderr };
}

export const succeeded = (stdout) => ({ status: 0, stdout, stderr: '' });

const PRELUDE = `
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import * as spud from 'redux-spud';
const store = legacy_createStore(
  combineReducers({ asyncStatus: spud.asyncStatusReducer }),
  applyMiddleware(spud.spudMiddleware),
);
`;

/** Runs a script on the built package in its own process, with `spud` and `store` in scope. */
export function runScript(script) {
  const args = ['--expose-gc', '--input-type=module', '--eval', PRELUDE + script];
  return run(process.execPath, args, ROOT, 60_000);
}
