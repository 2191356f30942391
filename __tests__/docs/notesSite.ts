// The outbox guide's app in Chromium, with its server.
import { programOf } from '../support/docs';
import { serveRecipe } from '../support/recipeSite';
import { appWith } from './notesApp';
import { createNotesServer } from './notesServer';

/** The two functions of idb-keyval, which is not installed. */
const KEYVAL = `
  const database = new Promise((resolve) => {
    const opening = indexedDB.open('keyval-store');
    opening.onupgradeneeded = () => opening.result.createObjectStore('keyval');
    opening.onsuccess = () => resolve(opening.result);
  });
  async function ask(mode, question) {
    const transaction = (await database).transaction('keyval', mode);
    const request = question(transaction.objectStore('keyval'));
    await new Promise((resolve) => (transaction.oncomplete = resolve));
    return request.result;
  }
  const get = (key) => ask('readonly', (table) => table.get(key));
  async function set(key, value) {
    await globalThis.beforeSet?.();
    await ask('readwrite', (table) => table.put(value, key));
  }`;

/** `edit` changes the app's code. In a tab, `run` has the app's exports as its variables. */
export async function serveApp(titles, { options, edit = (code) => code } = {}) {
  const server = createNotesServer();
  const code = edit(programOf('docs/outbox.md', appWith(titles, options))).replace(
    /import .* 'idb-keyval';/,
    KEYVAL,
  );
  const openTab = await serveRecipe(
    'docs/outbox.md',
    () => `const API_URL = location.origin; ${code}`,
    server.handle,
  );

  async function open(script = '') {
    const page = await openTab(`with (recipe) { ${script} }`);
    const read = (expression) => page.evaluate(`with (recipe) { ${expression} }`);
    return {
      page,
      read,
      run: (script) => read(`${script}; undefined`),
      listed: (field = 'status') => read(`store.getState().outbox.map((write) => write.${field})`),
    };
  }

  return { server, open };
}
