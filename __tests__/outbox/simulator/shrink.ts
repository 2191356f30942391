// Makes a failing scenario as short and plain as it can be, and tells it in words.
import { seconds } from './history';
import { run } from './run';
import { PLAIN } from './scenario';

const PLAINER_FIELDS = {
  wait: [300, 7000],
  count: [1, 2],
  action: ['add'],
  note: ['n1'],
  version: [1],
  hasPhoto: [false],
  isRepeat: [false],
  clearsAll: [false],
};

function* simplerThan({ settings, steps }) {
  for (let size = steps.length >> 1 || 1; size; size >>= 1)
    for (let at = steps.length - size; at >= 0; at -= size)
      yield { settings, steps: steps.toSpliced(at, size) };
  for (const [name, value] of Object.entries(PLAIN))
    if (name !== 'seed' && settings[name] !== value)
      yield { settings: { ...settings, [name]: value }, steps };
  for (const [at, step] of steps.entries())
    for (const [name, values] of Object.entries(PLAINER_FIELDS))
      for (const value of name in step ? values : []) {
        if (step[name] === value) break;
        yield { settings, steps: steps.with(at, { ...step, [name]: value }) };
      }
}

/** A change moves every later delay, so a race may need another seed to happen again. */
async function breakAgain({ settings, steps }, rule) {
  for (const seed of [settings.seed, 1, 2, 3]) {
    const scenario = { settings: { ...settings, seed }, steps };
    if ((await run(scenario)).broken?.rule === rule) return scenario;
  }
}

export async function shrink(scenario, rule) {
  for (const candidate of simplerThan(scenario)) {
    const simpler = await breakAgain(candidate, rule);
    if (simpler) return shrink(simpler, rule);
  }
  return scenario;
}

/** The same line again, as from a write that is tried many times, is counted instead. */
function withoutRepeats(story) {
  const lines = [];
  for (const [time, text] of story) {
    if (lines.at(-1)?.text === text) lines.at(-1).count++;
    else lines.push({ time, text, count: 1 });
  }
  return lines;
}

export function storyOf({ settings, story, broken }) {
  const unusual = Object.entries(settings).filter(([name, value]) => value !== PLAIN[name]);
  const line = ({ time, text, count = 1 }) =>
    `${seconds(time).padStart(10)}  ${text}${count > 1 ? ` (${count} times)` : ''}`;
  return [
    `Broken rule: ${broken.rule}.`,
    `Settings: ${unusual.map((entry) => entry.join(' ')).join(', ') || 'the plainest'}.`,
    ...withoutRepeats(story).map(line),
    line({ time: broken.at, text: `But ${broken.how}.` }),
  ].join('\n');
}
