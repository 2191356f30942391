// What the hooks cost in a long list.
import { BROWSERS, time } from '../timing.js';

const HOOKS = ['useAsyncState', 'useAsyncCall', 'useAsyncLoad'];

export const SCENARIOS = {
  async mountRows(hook) {
    const { mountList } = await import('../reactList.js');
    return (await time(1, async () => (await mountList(hook)).unmount())) / 1000;
  },

  async updateRow(hook) {
    const { mountList } = await import('../reactList.js');
    const { update } = await mountList(hook);
    let id = 0;
    return (await time(1, () => update(id++ % 1000))) / 1000;
  },
};

export const TABLES = [
  { title: 'Mounting and unmounting 1,000 React rows, ms', scenario: 'mountRows' },
  { title: 'A call in one of 1,000 React rows, ms', scenario: 'updateRow' },
].map((table) => ({ ...table, rows: HOOKS, engines: BROWSERS }));
