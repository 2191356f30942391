// Runs the tests on a copy of the project, with one mutant switched on, until a test fails.
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';

/** How much slower than in the first run the tests may be, before they count as hung. */
const PATIENCE = 4;

const NOT_COPIED = ['.git', 'node_modules', 'coverage'];

/** A copy that lasts as long as this process, so that you can go on editing meanwhile. */
export function copyProject() {
  const copy = realpathSync(mkdtempSync(join(tmpdir(), 'redux-spud-mutation-')));
  process.on('exit', () => rmSync(copy, { recursive: true, force: true }));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
  cpSync('.', copy, { recursive: true, filter: (path) => !NOT_COPIED.includes(basename(path)) });
  symlinkSync(resolve('node_modules'), `${copy}/node_modules`, 'junction');
  // Some tests run the built package in a process of their own. They see no mutant.
  execSync('npm run build', { cwd: copy });
  return copy;
}

async function runJest(copy, args, { env, timeout, stdio = 'ignore' }) {
  const command = ['node_modules/jest/bin/jest.js', '--runInBand', '--forceExit', '--ci'];
  const projects = ['--selectProjects', 'library', 'react-18', 'react-19'];
  const jest = spawn(
    process.execPath,
    [...command, ...projects, '--cacheDirectory=.cache', ...args],
    {
      cwd: copy,
      env: { MODEL_RUNS: '100', ...process.env, ...env },
      killSignal: 'SIGKILL',
      timeout,
      stdio,
    },
  );
  const stop = () => jest.kill('SIGKILL');
  process.prependListener('exit', stop);
  const [code] = await once(jest, 'exit');
  process.off('exit', stop);
  return { hasPassed: code === 0, hasHung: jest.killed };
}

/** Checks that the tests pass with no mutant, and gives a function that judges one. */
export async function createJudge(copy, tests) {
  const selection = `--testPathPatterns=${tests}`;
  const start = Date.now();
  const args = [selection, '--json', '--outputFile=first.json'];
  if (!(await runJest(copy, args, { stdio: ['ignore', 'ignore', 'inherit'] })).hasPassed) {
    console.error('These tests must pass with no mutant first.');
    process.exit(1);
  }
  const timeout = PATIENCE * (Date.now() - start) + 10_000;
  const { testResults } = JSON.parse(readFileSync(`${copy}/first.json`, 'utf8'));
  const durations = testResults.flatMap((file) => file.assertionResults.map((it) => it.duration));
  const testTimeout = Math.max(PATIENCE * Math.max(...durations), 5000);
  const quickestFirst = testResults
    .toSorted((a, b) => a.endTime - a.startTime - (b.endTime - b.startTime))
    .map(({ name }) => name);

  /** For each source file, the test files in order, with the latest to catch a mutant first. */
  const orders = new Map();

  return async function judge({ id, fileName }) {
    const order = orders.get(fileName) ?? quickestFirst;
    const catcherFile = `${copy}/catcher.txt`;
    writeFileSync(catcherFile, '');
    const { hasPassed, hasHung } = await runJest(
      copy,
      [
        selection,
        `--testTimeout=${Math.ceil(testTimeout)}`,
        '--testSequencer=./scripts/mutation/inGivenOrder.cjs',
        '--reporters=./scripts/mutation/stopAtFailure.cjs',
      ],
      { timeout, env: { __STRYKER_ACTIVE_MUTANT__: id, TEST_ORDER: JSON.stringify(order) } },
    );
    orders.set(fileName, [...new Set([readFileSync(catcherFile, 'utf8'), ...order])]);
    if (hasPassed) return 'survived';
    return hasHung ? 'hung' : 'caught';
  };
}
