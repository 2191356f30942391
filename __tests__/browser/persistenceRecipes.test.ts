// The code of docs/persistence.md, on the real localStorage.
import { text } from 'node:stream/consumers';
import { serveRecipe } from '../support/recipeSite';
import { sendJson } from '../support/server';
import { until } from '../support/until';

const APP = `
  export const { replaced } = birds.actions;
  export const faults = [];
  export const saves = [];
  console.error = (_, error) => faults.push(error.name);
  const { setItem } = Storage.prototype;
  Storage.prototype.setItem = function (key, value) {
    setItem.call(this, key, value);
    saves.push(key);
  };
  const api = { add: (body) => fetch('/birds', { method: 'POST', body }).then((reply) => reply.json()) };
`;

const withOutbox = (code) => `${code.replace('prepend(', '$&outbox.middleware, ')}
  import { createOutbox } from 'redux-spud/outbox';
  const outbox = createOutbox({ actions: [addBird] });
`;

const FILL = `for (let size = 2 ** 23, key = 0; size >= 1; ) {
  try { localStorage['filler' + key++] = 'x'.repeat(size); } catch { size /= 2; }
}`;

const FORBID = `Object.defineProperty(window, 'localStorage', {
  get() { throw new DOMException('Access is denied', 'SecurityError'); },
})`;

/** The server numbers the birds, and never answers for a dodo. */
async function serveBirds(opener, edit = (code) => code) {
  const sent = [];
  const openTab = await serveRecipe(
    'docs/persistence.md',
    (code) => edit(code) + APP,
    async (request, response) => {
      const name = await text(request);
      const id = sent.push(name);
      if (name !== 'dodo') sendJson(response, { id, name });
    },
  );
  return { sent, open: (before = '') => openTab(`${before}; window.store = recipe.${opener}()`) };
}

const namesIn = (tab) => tab.evaluate('store.getState().birds.map(({ name }) => name)');
const sortedNamesIn = async (tab) => (await namesIn(tab)).sort();
const faultsIn = (tab) => tab.evaluate('[...new Set(recipe.faults)]');
const add = (tab, ...names) =>
  tab.evaluate(
    (names) => Promise.all(names.map((name) => store.dispatch(recipe.addBird(name)))),
    names,
  );
const replace = (tab, rows) =>
  tab.evaluate((rows) => void store.dispatch(recipe.replaced(rows)), rows);
const numbered = (letter, length) => Array.from({ length }, (_, index) => letter + index);
const allShow = (tabs, names) =>
  until(
    () => Promise.all(tabs.map(sortedNamesIn)),
    tabs.map(() => names.toSorted()),
  );

describe.each(['openSavedStore', 'openSharedStore'])('%s', (opener) => {
  test('keeps what is confirmed, and no guess', async () => {
    const { open } = await serveBirds(opener);
    const tab = await open();
    await tab.evaluate("void store.dispatch(recipe.addBird('dodo'))");
    await add(tab, 'wren');
    await allShow([tab], ['wren', 'dodo']);
    await tab.reload();
    await tab.evaluate(`void (window.store = recipe.${opener}())`);
    expect([await namesIn(tab), await faultsIn(tab)]).toEqual([['wren'], []]);
  });

  test.each([
    ['full', FILL, 'QuotaExceededError'],
    ['forbidden', FORBID, 'SecurityError'],
    ['damaged', "localStorage.app = localStorage['bird/9'] = '{\"'", 'SyntaxError'],
  ])('reports a storage that is %s, and the write goes on', async (_, spoil, fault) => {
    const { open, sent } = await serveBirds(opener);
    const tab = await open(spoil);
    expect(await add(tab, 'wren')).toEqual([{ id: 1, name: 'wren' }]);
    expect([sent, await namesIn(tab), await faultsIn(tab)]).toEqual([['wren'], ['wren'], [fault]]);
  });

  test("a full storage does not keep an outbox's write from being stored and sent", async () => {
    const { open, sent } = await serveBirds(opener, withOutbox);
    const tab = await open(FILL);
    await tab.evaluate("void store.dispatch(recipe.addBird('dodo'))");
    await until(() => sent, ['dodo']);
    await tab.reload();
    await tab.evaluate(`void (window.store = recipe.${opener}())`);
    await until(() => sent, ['dodo', 'dodo']);
  });
});

describe('several tabs', () => {
  async function openTwo(edit) {
    const site = await serveBirds('openSharedStore', edit);
    return { ...site, first: await site.open(), second: await site.open() };
  }

  test('ten quick rows reach the other tab, which keeps its guess and echoes nothing', async () => {
    const { first, second, open } = await openTwo();
    await second.evaluate("void store.dispatch(recipe.addBird('dodo'))");
    const names = numbered('a', 10);
    await add(first, ...names);
    await allShow([second], [...names, 'dodo']);
    await allShow([first, await open()], names);
    expect(await second.evaluate('recipe.saves')).toEqual([]);
    expect(await first.evaluate('recipe.saves')).toHaveLength(10);
  });

  test.each([
    ['alone', undefined],
    ['beside an outbox', withOutbox],
  ])('two tabs that add rows at once lose none and double none, %s', async (_, edit) => {
    const { first, second, open } = await openTwo(edit);
    const [ours, theirs] = [numbered('a', 30), numbered('b', 30)];
    await Promise.all([add(first, ...ours), add(second, ...theirs)]);
    await allShow([first, second, await open()], [...ours, ...theirs]);
  });

  test('a tab that has not yet heard of a row does not save over it', async () => {
    const { open } = await serveBirds('openSharedStore');
    const deafen = "addEventListener('storage', (event) => event.stopImmediatePropagation())";
    const [first, behind] = [await open(), await open(deafen)];
    await add(first, 'wren');
    await add(behind, 'robin');
    expect(await namesIn(behind)).toEqual(['robin']);
    await allShow([first, await open()], ['wren', 'robin']);
  });

  test('a changed row and a removed row reach the other tab', async () => {
    const { first, second, open } = await openTwo();
    await add(first, 'wren', 'robin');
    await allShow([second], ['wren', 'robin']);
    await replace(second, [{ id: 2, name: 'rook' }]);
    await allShow([first, second, await open()], ['rook']);
  });

  test('two tabs that change one row at once end with the same one', async () => {
    const { first, second } = await openTwo();
    const rename = (tab, letter) =>
      tab.evaluate(
        (names) => names.forEach((name) => store.dispatch(recipe.replaced([{ id: 1, name }]))),
        numbered(letter, 200),
      );
    await Promise.all([rename(first, 'a'), rename(second, 'b')]);
    const shown = async () => [...new Set([...(await namesIn(first)), ...(await namesIn(second))])];
    await until(shown, [expect.stringMatching(/^[ab]199$/)]);
  });

  test("a row that did not fit stays in its tab when another tab's row comes", async () => {
    const { first, second } = await openTwo();
    await first.evaluate("void (localStorage.filler = 'x'.repeat(5_000_000))");
    const long = 'w'.repeat(500_000);
    await add(first, long);
    await add(second, 'robin');
    await allShow([first], [long, 'robin']);
    expect(await faultsIn(first)).toEqual(['QuotaExceededError']);
  });
});
