// The outbox in up to four tabs, on a device that misbehaves. A run goes: `scenario` makes it up,
// `steps` plays it on `platform`, `watcher` and `deadlines` judge it, and `shrink` tells a failure.
import { run } from './run';
import { createScenario, PLAIN } from './scenario';
import { shrink, storyOf } from './shrink';
import { STORIES } from './stories';

const runs = Number(process.env.MODEL_RUNS ?? 500);
const seed = Number(process.env.MODEL_SEED ?? 1);

jest.setTimeout(120_000 + runs * 100);

test.each(Object.entries(STORIES))('%s', async (_, [steps, settings]) => {
  const history = await run({ settings: { ...PLAIN, ...settings }, steps });
  if (history.broken) throw new Error(storyOf(history));
});

test('the rules hold, whatever the tabs, the storage and the server do', async () => {
  for (let count = 1; count <= runs; count++) {
    const scenario = createScenario(seed, count);
    const { broken } = await run(scenario);
    if (!broken) continue;
    const story = storyOf(await run(await shrink(scenario, broken.rule)));
    throw new Error(`Run ${count} of seed ${seed} failed.\n${story}`);
  }
});
