// Prints every table, or those whose titles contain the argument: npm run bench -- keys
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { CONTENDERS } from './contenders.js';
import { timeTypeChecking } from './typeChecking.js';

const REPEATS = Number(process.env.BENCH_REPEATS ?? 5);

const inOwnProcess = (scenario) => (argument) => {
  const args = ['--expose-gc', 'bench/scenarios.js', scenario, argument];
  const env = { ...process.env, NODE_ENV: 'production', FORCE_COLOR: '0' };
  return Number(execFileSync(process.execPath, args, { env, encoding: 'utf8' }));
};

const MAIN = ['hand-written redux-thunk', 'redux-spud', 'createAsyncThunk'];

const TABLES = [
  ['An awaited call, µs', inOwnProcess('success'), Object.keys(CONTENDERS)],
  ['A failing call, µs', inOwnProcess('failure'), MAIN],
  ['A call that reads signal, µs', inOwnProcess('signal'), MAIN.slice(1)],
  ['A foreign action, µs', inOwnProcess('foreign'), MAIN.slice(0, 2)],
  ['A call by types in the state, µs', inOwnProcess('types'), [10, 500]],
  ['A call by keys in the state, µs', inOwnProcess('keys'), [1000, 10_000, 100_000]],
  ['A call by calls in flight, µs', inOwnProcess('inFlight'), [10_000, 100_000]],
  ['A call by calls queued, µs', inOwnProcess('queued'), [10_000, 100_000]],
  ['Heap growth from 100,000 finished calls to more, B', inOwnProcess('heapGrowth'), [1e6]],
  ['Heap held by a call in flight, B', inOwnProcess('bytesInFlight'), MAIN],
  ['Type-checking 500 actions, s', timeTypeChecking, MAIN.slice(1)],
];

const median = (values) => values.toSorted((one, other) => one - other)[values.length >> 1];
const format = (value) => value.toFixed(Math.abs(value) < 100 ? 2 : 0);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
console.log(`Median and range of ${REPEATS} processes, and the ratio to the first row.`);

for (const [title, measure, rows] of TABLES) {
  if (!title.includes(process.argv[2] ?? '')) continue;
  // The rows take turns, so that a slow spell of the machine falls on all of them.
  const turns = Array.from({ length: REPEATS }, () => rows.map((row) => measure(row)));
  const samples = rows.map((_, at) => turns.map((turn) => turn[at]));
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
