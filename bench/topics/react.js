// What the hooks cost in a long list, and whether that cost is linear.
import { BROWSERS, time } from '../timing.js';

const HOOKS = ['useAsyncState', 'useAsyncCall', 'useAsyncLoad'];
const BASELINE = 'useAsyncState + the bare calls';
const COUNTS = [1000, 2000, 4000];

const loadList = () => import('../reactList.js');

export const SCENARIOS = {
  async mountRows(hook) {
    const { bareCalls, mountList } = await loadList();
    const isBaseline = hook === BASELINE;
    const cost = await time(1, async () => {
      (await mountList(isBaseline ? 'useAsyncState' : hook, 1000)).unmount();
      if (isBaseline) await bareCalls(1000);
    });
    return cost / 1000;
  },

  async updateRow(hook) {
    const { call } = await (await loadList()).mountList(hook, 1000);
    let row = 0;
    return (await time(1, () => call(row++ % 1000))) / 1000;
  },

  async mountEachRow(count, hook) {
    const { mountList } = await loadList();
    return time(count, async () => (await mountList(hook, count)).unmount());
  },

  async eachStart(count, hook) {
    const { mountList } = await loadList();
    const ids = Array.from({ length: count }, (_, id) => id);
    return time(count, async () => {
      const { call, unmount } = await mountList(hook, 1);
      await call(0, ids);
      unmount();
    });
  },
};

/** Where the cost is linear, the figure for each one stays level as their number grows. */
const growth = (what, scenario, hook) => ({
  title: `${what} ${hook}, by their number, µs for each`,
  scenario,
  rows: COUNTS,
  args: [hook],
});

export const TABLES = [
  {
    title: 'Mounting and unmounting 1,000 React rows, ms',
    scenario: 'mountRows',
    rows: [BASELINE, ...HOOKS, 'useAsyncLoad, no key'],
  },
  { title: 'A call in one of 1,000 React rows, ms', scenario: 'updateRow', rows: HOOKS },
  growth('React rows with', 'mountEachRow', 'useAsyncLoad'),
  growth('React rows with', 'mountEachRow', 'useAsyncLoad, no key'),
  growth('Overlapping starts of one React', 'eachStart', 'useAsyncCall'),
  growth('Overlapping starts of one React', 'eachStart', 'useAsyncCall, no key'),
].map((table) => ({ ...table, engines: BROWSERS }));
