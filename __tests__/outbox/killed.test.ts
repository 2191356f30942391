// A real process with the guide's directory storage, killed again and again.
// For a longer run: OUTBOX_KILLS=1000 OUTBOX_SEED=2 npx jest killed
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { json } from 'node:stream/consumers';
import fc from 'fast-check';
import ts from 'typescript';
import { readPage } from '../support/docs';
import { ROOT } from '../support/node';
import { sendJson, serve } from '../support/server';

const KILLS = Number(process.env.OUTBOX_KILLS ?? 8);
const SEED = Number(process.env.OUTBOX_SEED ?? 1);
const WRITES_PER_LIFE = 3;

const recipe = readPage('docs/outbox-reference.md')
  .split(/^```\w*$/m)
  .find((block) => block.includes('function directoryStorage'));

/** Writes the numbers it is given, and prints each as soon as the outbox lists it as stored. */
const PROGRAM = `${ts.transpile(recipe, { module: 'esnext', target: 'es2022' })}
import { applyMiddleware, legacy_createStore } from 'redux';
import { createAsyncAction, fetchJson, spudMiddleware } from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';

const [directory, url, ...numbers] = process.argv.slice(1);
const add = createAsyncAction('add', fetchJson((number, { requestId }) => (
  { url, method: 'POST', headers: { 'Idempotency-Key': requestId }, json: number }
)));
const outbox = createOutbox({ actions: [add], storage: directoryStorage(directory) });
const store = legacy_createStore(outbox.reducer, applyMiddleware(outbox.middleware, spudMiddleware));
const unstored = new Set(numbers.map(Number));
store.subscribe(() => {
  for (const { params, status } of store.getState())
    if (status !== 'storing' && unstored.delete(params)) fs.writeSync(1, params + '\\n');
});
for (const number of numbers) {
  store.dispatch(add(Number(number)));
  await new Promise((resolve) => setTimeout(resolve, 1));
}`;

/** A life ends `delay` ms after its nth step: a write stored, a request come, or a reply due. */
const deaths = fc.sample(
  fc.noBias(fc.record({ step: fc.integer({ min: 1, max: 12 }), delay: fc.nat(4) })),
  { seed: SEED, numRuns: KILLS },
);

let directory;
beforeEach(() => void (directory = mkdtempSync(join(tmpdir(), 'spud-outbox-'))));
afterEach(() => rmSync(directory, { recursive: true }));

const numbersOnDisk = () =>
  readdirSync(directory)
    .filter((name) => name !== 'draft')
    .map((name) => JSON.parse(readFileSync(join(directory, name), 'utf8')).params);

test(
  `through ${KILLS} kills, every stored write takes effect exactly once, in order`,
  async () => {
    const stored = new Set();
    const effects = new Map();
    let [kills, repeats, lastNumber] = [0, 0, 0];
    let onStep;

    const url = await serve(async (request, response) => {
      const number = await json(request).catch(() => undefined);
      if (!number || onStep() === 'killed') return;
      const key = request.headers['idempotency-key'];
      if (effects.has(key)) repeats++;
      else effects.set(key, number);
      if (onStep('reply due') !== 'killed') sendJson(response, number);
    });

    async function live({ step = Infinity, delay, only } = {}) {
      const numbers = Array.from({ length: WRITES_PER_LIFE }, () => `${++lastNumber}`);
      const args = ['--input-type=module', '--eval', PROGRAM, directory, url, ...numbers];
      const child = spawn(process.execPath, args, { cwd: ROOT, timeout: 60_000 });
      const kill = () => child.kill('SIGKILL');
      let complaints = '';
      onStep = (kind) => {
        if ((only && kind !== only) || --step !== 0) return 'alive';
        if (delay) return void setTimeout(kill, delay);
        kill();
        return 'killed';
      };
      child.stderr.on('data', (text) => (complaints += text));
      createInterface(child.stdout).on('line', (line) => (stored.add(Number(line)), onStep()));
      const [status, signal] = await once(child, 'close');
      expect(complaints).toBe('');
      for (const number of numbersOnDisk()) stored.add(number);
      return signal ?? status;
    }

    // One reply is sure to be lost, however the timing of the other deaths falls out.
    expect(await live({ step: 1, only: 'reply due' })).toBe('SIGKILL');

    // A life may finish its work before its death is due, and then does not count.
    for (let life = 0; kills < KILLS; life++) {
      const ending = await live(deaths[life % KILLS]);
      expect(['SIGKILL', 0]).toContain(ending);
      if (ending) kills++;
    }
    expect(await live()).toBe(0);

    expect([...effects.values()]).toEqual([...stored].sort((one, other) => one - other));
    expect(numbersOnDisk()).toEqual([]);
    expect(stored.size).toBeGreaterThan(KILLS);
    if (process.env.OUTBOX_KILLS) console.log({ kills, stored: stored.size, repeats });
    else expect(repeats).toBeGreaterThan(0);
  },
  120_000 + KILLS * 5000,
);
