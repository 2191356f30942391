// Makes up a run: the app's settings, and its steps. Each step's `wait` is the time until the next.
import { BEHAVIOURS } from './platform/server';
import { createRandom } from './random';

/** The plainest settings. Shrinking tries each of them. */
export const PLAIN = {
  seed: 1,
  browser: 'is complete',
  storage: 'async',
  mode: 'latest',
  order: undefined,
  canPause: false,
  hasFiles: false,
  refusesBlobs: false,
  listsDetails: false,
};

/** Set it when the simulated package is 0.3.0, which has none of the newer options and fields. */
const hasAdditions = !process.env.SIMULATED_WITHOUT_ADDITIONS;

function createSettings({ oneOf, chance, below }) {
  const storage = oneOf('async', 'async', 'IndexedDB', 'IndexedDB', 'sync');
  const hasFiles = storage === 'IndexedDB' && chance(0.4);
  return {
    ...PLAIN,
    seed: below(2 ** 31),
    browser: chance(0.94)
      ? PLAIN.browser
      : oneOf('has no locks', 'forbids locks', 'forbids channels'),
    storage,
    mode: oneOf('latest', 'latest', 'keepLatest', 'join', 'queue'),
    ...(hasAdditions && {
      order: oneOf(undefined, undefined, 'all', 'scope', 'scope'),
      canPause: chance(0.25),
      hasFiles,
      refusesBlobs: hasFiles && chance(0.2),
      listsDetails: true,
    }),
  };
}

const STORAGE_FAULTS = [
  'fails',
  'fails',
  'fails after taking effect',
  'happens late',
  'answers late',
  'never happens',
  'never answers',
];

/** Each kind of step has a weight. A run leaves out most themes, so that the rest meet often. */
function createThemes({ oneOf, chance, below }, tabCount) {
  const versions = chance(0.15) ? [1, 2] : [1];
  const notes = ['n1', 'n1', 'n2', 'n3', 'n4', 'n5', 'n6'].slice(0, oneOf(1, 3, 3, 7));
  const write = () => ({
    action: oneOf('add', 'save'),
    note: oneOf(...notes),
    hasPhoto: chance(0.4),
    isRepeat: chance(0.2),
  });
  const version = () => ({ version: oneOf(...versions) });
  const index = () => ({ index: below(6) });
  const count = () => oneOf(1, 1, 1, 2, 6, Infinity);
  const time = () => oneOf(30, 700, 4000, 15_000);
  const user = () => oneOf('Ann', 'Ann', 'Bob', null);

  const always = {
    write: [12, write],
    open: [4, version],
    reload: [2, version],
    network: [3, () => ({ isOnline: chance(0.5) })],
    pause: [1, () => ({ isPaused: chance(0.5) })],
  };
  const optional = [
    { close: [2], crash: [2], writeAndLeave: [1, () => ({ ...write(), count: below(6) })] },
    {
      freeze: [3, () => ({ how: oneOf('hangs', 'is frozen', 'enters the back/forward cache') })],
      wake: [4],
    },
    {
      logIn: [4, () => ({ user: user(), clearsAll: chance(0.3) })],
      guessUser: [1, () => ({ user: oneOf('Ann', 'Bob') })],
    },
    {
      storage: [
        4,
        () => ({
          tab: oneOf(below(tabCount), undefined),
          method: oneOf(undefined, 'getAllKeys', 'getItem', 'setItem', 'setItem', 'removeItem'),
          how: oneOf(...STORAGE_FAULTS),
          count: count(),
          time: time(),
        }),
      ],
      mendStorage: [1],
      disconnect: [1, () => ({ isAnnounced: chance(0.5) })],
    },
    {
      server: [
        4,
        () => ({
          behaviour: chance(0.3)
            ? oneOf('answers 422', 'takes 20 s')
            : oneOf(...Object.keys(BEHAVIOURS)),
          count: count(),
          note: oneOf(undefined, undefined, 'n1'),
        }),
      ],
      mendServer: [1],
      retry: [3],
      flush: [1],
      show: [1],
    },
    { discard: [2, index], cancel: [1, index], cancelAll: [0.3], reset: [1] },
    {
      workflow: [
        3,
        () => ({
          ...write(),
          pause: oneOf(0, 2000),
          ending: oneOf('awaits it', 'returns', 'fails', 'retries'),
        }),
      ],
      cancelWorkflow: [1],
    },
  ].filter(() => chance(0.45));
  const rare = [
    { holdUpMessages: [2, () => ({ time: time() })] },
    { clearData: [1] },
    { setClockBack: [1] },
  ].filter(() => chance(0.15));
  return Object.entries(Object.assign(always, ...optional, ...rare));
}

export function createScenario(seed, run) {
  const random = createRandom(createRandom(seed).below(2 ** 31) + run);
  const { oneOf, below, chance } = random;
  const settings = createSettings(random);
  const tabCount = oneOf(1, 2, 2, 2, 3, 3, 4);
  const kinds = createThemes(random, tabCount);
  const total = kinds.reduce((sum, [, [weight]]) => sum + weight, 0);
  const waits = oneOf([0, 2, 10, 30], [0, 5, 20, 300, 2000], [3, 300, 300, 2000, 7000, 20_000]);

  function createStep() {
    let left = random.next() * total;
    const [name, [, fields]] = kinds.find(([, [weight]]) => (left -= weight) < 0) ?? kinds[0];
    const wait = chance(0.03) ? 70_000 : oneOf(...waits);
    return { do: name, tab: below(tabCount), ...fields?.(), wait };
  }

  const opening = [{ do: 'network', isOnline: chance(0.4), wait: 0 }];
  for (let tab = 0; tab < tabCount; tab++)
    if (!tab || chance(0.6)) opening.push({ do: 'open', tab, wait: oneOf(0, 300) });
  return { settings, steps: [...opening, ...Array.from({ length: 5 + below(30) }, createStep)] };
}
