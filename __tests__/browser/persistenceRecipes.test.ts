// The code of docs/persistence.md, on the real localStorage.
import { text } from 'node:stream/consumers';
import { FILL, FORBID, serveRecipe } from '../support/recipeSite';
import { sendJson } from '../support/server';
import { until } from '../support/until';

const APP = `
  export const faults = [];
  console.error = (_, error) => faults.push(error.name);
  const api = { add: (body) => fetch('/birds', { method: 'POST', body }).then((reply) => reply.json()) };
`;

const withOutbox = (code) => `${code.replace('prepend(', '$&outbox.middleware, ')}
  import { createOutbox } from 'redux-spud/outbox';
  const outbox = createOutbox({ actions: [addBird] });
`;

/** The server numbers the birds, and never answers for a dodo. */
async function serveBirds(edit = (code) => code) {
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
  return {
    sent,
    open: (before = '') => openTab(`${before}; window.store = recipe.openSavedStore()`),
  };
}

const namesIn = (tab) => tab.evaluate('store.getState().birds.map(({ name }) => name)');
const faultsIn = (tab) => tab.evaluate('[...new Set(recipe.faults)]');
const add = (tab, ...names) =>
  tab.evaluate(
    (names) => Promise.all(names.map((name) => store.dispatch(recipe.addBird(name)))),
    names,
  );

describe('openSavedStore', () => {
  test('keeps what is confirmed, and no guess', async () => {
    const { open } = await serveBirds();
    const tab = await open();
    await tab.evaluate("void store.dispatch(recipe.addBird('dodo'))");
    await add(tab, 'wren');
    expect(await namesIn(tab)).toEqual(['wren', 'dodo']);
    await tab.reload();
    await tab.evaluate(`void (window.store = recipe.openSavedStore())`);
    expect([await namesIn(tab), await faultsIn(tab)]).toEqual([['wren'], []]);
  });

  test.each([
    ['full', FILL, 'QuotaExceededError'],
    ['forbidden', FORBID, 'SecurityError'],
    ['damaged', "localStorage.app = '{\"'", 'SyntaxError'],
  ])('reports a storage that is %s, and the write goes on', async (_, spoil, fault) => {
    const { open, sent } = await serveBirds();
    const tab = await open(spoil);
    expect(await add(tab, 'wren')).toEqual([{ id: 1, name: 'wren' }]);
    expect([sent, await namesIn(tab), await faultsIn(tab)]).toEqual([['wren'], ['wren'], [fault]]);
  });

  test("a full storage does not keep an outbox's write from being stored and sent", async () => {
    const { open, sent } = await serveBirds(withOutbox);
    const tab = await open(FILL);
    await tab.evaluate("void store.dispatch(recipe.addBird('dodo'))");
    await until(() => sent, ['dodo']);
    await tab.reload();
    await tab.evaluate(`void (window.store = recipe.openSavedStore())`);
    await until(() => sent, ['dodo', 'dodo']);
  });
});
