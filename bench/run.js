// Prints every table, or those whose titles contain a word: npm run bench -- [--chromium] [word]
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { CONTENDERS } from './contenders.js';
import { startChromium, startNode } from './engines.js';
import { timeTypeChecking } from './typeChecking.js';

const REPEATS = Number(process.env.BENCH_REPEATS ?? 5);

const { values: flags, positionals } = parseArgs({
  options: { chromium: { type: 'boolean' } },
  allowPositionals: true,
});
const engine = await (flags.chromium ? startChromium() : startNode());

const scenario =
  (name, ...rest) =>
  (row) =>
    engine.run(name, [row, ...rest], 'production');
const inDevelopment = (name) => (row) => engine.run(name, [row], 'development');

const MAIN = ['hand-written redux-thunk', 'redux-spud', 'createAsyncThunk'];
const APPS = ['redux-spud', 'redux-spud, state from JSON', 'Redux Toolkit'];
const CHECKS = ['both checks', 'the mutation check', 'both, with ignoredPaths'];

const EVERYWHERE = [
  ...[10, 50, 200, 500].map((count) => [
    `A call in an app of ${count} actions, µs`,
    scenario('app', count),
    APPS,
  ]),
  ['An awaited call, µs', scenario('success'), Object.keys(CONTENDERS)],
  ['A failing call, µs', scenario('failure'), MAIN],
  ['A call that reads signal, µs', scenario('signal'), MAIN.slice(1)],
  ['A foreign action, µs', scenario('foreign'), MAIN.slice(0, 2)],
  ['A call by keys in the state, µs', scenario('keys'), [1000, 10_000, 100_000]],
  ['A call by calls in flight, µs', scenario('inFlight'), [10_000, 100_000]],
  ['A call by calls queued, µs', scenario('queued'), [10_000, 100_000]],
  ['A workflow of three steps, µs', scenario('workflow'), ['redux-saga', 'redux-spud']],
  ['Cancelling a chain, µs for each of its calls', scenario('cancelTree', 'chain'), [500, 5000]],
  ['Cancelling siblings, µs for each', scenario('cancelTree', 'siblings'), [1000, 10_000]],
  ["An action under Redux Toolkit's checks, µs", inDevelopment('toolkitChecks'), CHECKS],
];

const IN_NODE = [
  ['Heap growth from 100,000 finished calls to more, B', scenario('heapGrowth'), [1e6]],
  ['Heap held by a call in flight, B', scenario('bytesInFlight'), MAIN],
  ['The explorer: schedules a second, by calls', scenario('schedules'), [3, 5]],
  ['The explorer: heap by schedules, kB', scenario('explorerHeap'), [10_000, 100_000]],
  ['Type-checking 500 actions, s', timeTypeChecking, MAIN.slice(1)],
];

const HOOKS = ['useAsyncState', 'useAsyncCall', 'useAsyncLoad'];

const IN_CHROMIUM = [
  ['Mounting and unmounting 1,000 React rows, ms', scenario('mountRows'), HOOKS],
  ['A call in one of 1,000 React rows, ms', scenario('updateRow'), HOOKS],
];

const TABLES = [...EVERYWHERE, ...(flags.chromium ? IN_CHROMIUM : IN_NODE)];

const median = (values) => values.toSorted((one, other) => one - other)[values.length >> 1];
const format = (value) => value.toFixed(Math.abs(value) < 100 ? 2 : 0);

console.log(`${engine.name}, ${cpus().length} × ${cpus()[0].model}`);
console.log(`Median and range of ${REPEATS} fresh runs, and the ratio to the first row.`);

for (const [title, measure, rows] of TABLES) {
  if (!title.includes(positionals[0] ?? '')) continue;
  // The rows take turns, so that a slow spell of the machine falls on all of them.
  const samples = rows.map(() => []);
  for (let turn = 0; turn < REPEATS; turn++) {
    for (const [at, row] of rows.entries()) samples[at].push(await measure(row));
  }
  console.log(`\n${title}`);
  samples.forEach((values, at) => {
    const range = `${format(Math.min(...values))} to ${format(Math.max(...values))}`;
    const ratio = `${(median(values) / median(samples[0])).toFixed(2)}×`;
    const name = rows[at].toLocaleString('en');
    console.log(
      ` ${name.padEnd(34)}${format(median(values)).padStart(8)}${ratio.padStart(9)}   ${range}`,
    );
  });
}

await engine.stop();
