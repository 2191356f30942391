// Plants small bugs in a folder of `src`, one at a time, and lists those that no test catches.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { copyProject, createJudge } from './judge.js';

const USAGE = `Usage: npm run test:mutation -- FOLDER [options]
  --sample N     Try only N of the mutants
  --seed N       Which sample to take (1)
  --only TEXT    Try only mutants whose place starts with this, such as sending.ts or sending.ts:42:
  --tests REGEX  Run the test files that match, and not the folder's usual ones`;

/** Besides `__tests__/FOLDER`, the folders of tests that hold a part of its behaviour. */
const OTHER_TESTS = {
  actions: ['middleware', 'status'],
  adapters: ['errors'],
  bindings: ['middleware'],
  checks: ['actions', 'adapters', 'bindings', 'middleware', 'plain'],
  errors: ['adapters', 'middleware'],
  middleware: ['actions', 'bindings', 'properties', 'status', 'workflow'],
  status: ['bindings', 'middleware', 'properties'],
  workflow: ['properties'],
};

function quit(message) {
  console.error(`${message}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const text = { type: 'string' };
  const options = { sample: text, seed: text, only: text, tests: text };
  let parsed;
  try {
    parsed = parseArgs({ options, allowPositionals: true });
  } catch (error) {
    quit(error.message);
  }
  const { values, positionals } = parsed;
  const folder = positionals.join(' ').replace(/^src\/|\/$/g, '');
  if (!folder || !existsSync(`src/${folder}/`)) quit(`Expected a folder of src, not "${folder}".`);
  for (const name of ['sample', 'seed']) {
    if (!/^[1-9]\d*$/.test(values[name] ?? '1')) quit(`--${name} must be a whole number above 0.`);
  }
  const [top] = folder.split('/');
  const usualTests = `__tests__/(${[top, ...(OTHER_TESTS[top] ?? [])].join('|')})/`;
  return { folder, seed: '1', only: '', tests: usualTests, ...values };
}

/** Gives the folder's files with every mutant in them, each behind a switch that is off. */
async function instrument(folder) {
  if (!existsSync('scripts/mutation/node_modules')) {
    execSync('npm ci --no-audit --no-fund', { cwd: 'scripts/mutation', stdio: 'inherit' });
  }
  const { Instrumenter } = await import('@stryker-mutator/instrumenter');
  const sources = readdirSync(`src/${folder}`, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => `src/${folder}/${name}`)
    .sort()
    .map((name) => ({ name, content: readFileSync(name, 'utf8'), mutate: true }));
  const silentLog = { debug() {}, info() {}, warn() {}, isDebugEnabled: () => false };
  const options = { plugins: null, excludedMutations: [], ignorers: [] };
  const { files, mutants } = await new Instrumenter(silentLog).instrument(sources, options);
  const contentOf = new Map(sources.map(({ name, content }) => [name, content]));
  return { files, mutants: mutants.map((one) => describe(one, contentOf.get(one.fileName))) };
}

function describe({ id, fileName, location: { start, end }, replacement }, content) {
  const lines = content.split('\n').slice(start.line, end.line + 1);
  lines.push(lines.pop().slice(0, end.column));
  const brief = (code) => code.replace(/\s+/g, ' ').replace(/(?<=^.{100}).+/, '…');
  return {
    id,
    fileName,
    place: `${fileName}:${start.line + 1}:${start.column + 1}`,
    change: `  - ${brief(lines.join('\n').slice(start.column))}\n  + ${brief(replacement)}`,
  };
}

/** The same seed takes the same mutants from the same source, and a larger sample includes them. */
function takeSample(mutants, size, seed) {
  const rank = ({ id }) => createHash('sha1').update(`${seed} ${id}`).digest().readUInt32BE();
  const taken = new Set(mutants.toSorted((a, b) => rank(a) - rank(b)).slice(0, size));
  return mutants.filter((mutant) => taken.has(mutant));
}

const { folder, sample, seed, only, tests } = readArguments();
const { files, mutants } = await instrument(folder);
const wanted = mutants.filter(({ place }) => place.startsWith(`src/${folder}/${only}`));
if (!wanted.length) quit(`There is no mutant in src/${folder}/${only}.`);
const chosen = takeSample(wanted, sample, seed);

const copy = copyProject();
for (const { name, content } of files) writeFileSync(`${copy}/${name}`, content);
console.log(`Trying ${chosen.length} of ${wanted.length} mutants against ${tests}`);
const judge = await createJudge(copy, tests);

const counts = { caught: 0, hung: 0, survived: 0 };
for (const [index, mutant] of chosen.entries()) {
  const verdict = await judge(mutant);
  counts[verdict]++;
  console.log(`${index + 1}/${chosen.length} ${verdict} ${mutant.place}`);
  if (verdict !== 'caught') console.log(mutant.change);
}
const { caught, hung, survived } = counts;
const score = ((100 * (caught + hung)) / chosen.length).toFixed(1);
console.log(`Score: ${score}%. ${caught} caught, ${hung} hung, ${survived} survived.`);
