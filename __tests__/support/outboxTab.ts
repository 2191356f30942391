// What a test can do with a page that shows outboxPage.js.
import { until } from './until';

export function asTab(page) {
  const call = (method, argument) => page.evaluate(`${method}(${JSON.stringify(argument)})`);
  const writes = () => page.evaluate('app.getState().outbox');
  const isStoring = async () => (await writes()).some(({ status }) => status === 'storing');

  /** Runs a request on the outbox's object store, through a connection of its own. */
  const askTable = (request) =>
    page.evaluate(`new Promise((resolve, reject) => {
      const opening = indexedDB.open('redux-spud');
      // Only the outbox may create the database.
      opening.onupgradeneeded = () => opening.transaction.abort();
      opening.onerror = () => reject(new Error('There is no database'));
      opening.onsuccess = ({ target: { result: database } }) => {
        const transaction = database.transaction('outbox', 'readwrite');
        const request = transaction.objectStore('outbox').${request};
        transaction.oncomplete = () => resolve(request.result);
        database.close();
      };
    })`);

  return {
    page,
    writes,
    askTable,
    keys: () => askTable('getAllKeys()'),
    listed: async () => (await writes()).map(({ params }) => params.text),
    shown: () => page.evaluate('app.getState().notes'),
    /** The texts whose `done` its middleware has heard. */
    heard: () => page.evaluate('app.heard'),
    faults: () => page.evaluate('app.faults'),
    waited: () => page.evaluate('waited()'),
    logIn: (user) => call('void app.logIn', user),
    devTools: () => page.devTools ?? page.context().newCDPSession(page),
    /** Waits for a navigation that the page began itself. A script fails while that is under way. */
    untilAt(path) {
      const read = () => page.evaluate('[location.pathname, document.readyState]').catch(String);
      return until(read, [path, 'complete']);
    },
    /** The outbox lists the keys and then reads the records, and each request here queues behind one. */
    async untilLoaded() {
      await until(() => askTable('count()').catch(String), expect.any(Number));
      await askTable('count()');
    },
    /** Dispatches these writes, and waits until they are stored or have failed to be. */
    async write(...texts) {
      await call('((texts) => texts.forEach((text) => app.write(text)))', texts);
      await until(isStoring, false);
    },
    /** Dispatches a write, and gives the result of its task. */
    send: (text) => call('app.write', text),
  };
}
