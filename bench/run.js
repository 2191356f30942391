// npm run bench -- [--chromium | --firefox | --bun] [a topic, or words of a title]
//
// Every file in topics/ exports:
//   SCENARIOS  functions `(row, ...args) => figure`. Each call gets a fresh process or page.
//   TABLES     a list of `{ title, scenario, rows, engines, args?, mode? }`, where `scenario` is a
//              name in SCENARIOS, and `mode` is the NODE_ENV, 'production' by default.
// This script imports every topic, so one that needs a browser loads that part with `import()`.
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { ENGINES } from './engines.js';
import { median } from './timing.js';

const REPEATS = Number(process.env.BENCH_REPEATS ?? 5);

/** The tables of the topic named `wanted`, or else those that have it in their titles. */
async function findTables(wanted, engineName) {
  const tables = [];
  for (const file of readdirSync(new URL('topics', import.meta.url))) {
    const { TABLES } = await import(`./topics/${file}`);
    tables.push(...TABLES.map((table) => ({ ...table, topic: basename(file, '.js') })));
  }
  const ofTopic = tables.filter(({ topic }) => topic === wanted);
  const picked = ofTopic.length ? ofTopic : tables.filter(({ title }) => title.includes(wanted));
  const runnable = picked.filter(({ engines }) => engines.includes(engineName));
  if (runnable.length) return runnable;
  const topics = [...new Set(tables.map(({ topic }) => topic))].join(', ');
  throw new Error(`No table for "${wanted}" runs in ${engineName}. The topics are ${topics}.`);
}

/** The rows take turns, so that a slow spell of the machine falls on all of them. */
async function measure(engine, { topic, scenario, rows, args = [], mode = 'production' }) {
  const samples = rows.map(() => []);
  for (let turn = 0; turn < REPEATS; turn++) {
    for (const [at, row] of rows.entries()) {
      samples[at].push(await engine.run({ topic, scenario, args: [row, ...args], mode }));
    }
  }
  return samples;
}

const format = (value) => value.toFixed(Math.abs(value) < 100 ? 2 : 0);

function print({ title, rows }, samples) {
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

const { values: flags, positionals } = parseArgs({
  options: Object.fromEntries(Object.keys(ENGINES).map((name) => [name, { type: 'boolean' }])),
  allowPositionals: true,
});
const [engineName = 'node', another] = Object.keys(flags);
if (another) throw new Error(`Pick one engine: --${engineName} or --${another}.`);
if (!Number.isInteger(REPEATS) || REPEATS < 1) throw new Error('Set BENCH_REPEATS to 1 or more.');

const tables = await findTables(positionals.join(' '), engineName);
const engine = await ENGINES[engineName]();
try {
  console.log(`${engine.name}, ${cpus().length} × ${cpus()[0].model}`);
  console.log(`Median and range of ${REPEATS} fresh runs, and the ratio to the first row.`);
  for (const table of tables) print(table, await measure(engine, table));
} finally {
  await engine.stop();
}
