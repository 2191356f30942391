// The default storage.
import { createTimeoutError } from '../errors/interruptions.js';
import type { OutboxStorage } from './options.js';

const TABLE = 'outbox';

/** Some browsers never answer a request to open. Writes are then sent from memory. */
const OPEN_TIMEOUT = 10_000;

/** Gives nothing where there is no IndexedDB, as on a server. */
export function createIndexedDbStorage(): OutboxStorage | undefined {
  if (!('indexedDB' in globalThis)) return undefined;
  let connection: IDBDatabase | Promise<IDBDatabase> | undefined;
  const reconnectNextTime = (): void => (connection = undefined);

  const open = (): Promise<IDBDatabase> =>
    new Promise((resolve, reject) => {
      const request = indexedDB.open('redux-spud');
      setTimeout(() => reject(createTimeoutError('IndexedDB', OPEN_TIMEOUT)), OPEN_TIMEOUT);
      request.onupgradeneeded = () => request.result.createObjectStore(TABLE);
      request.onerror = () => {
        reconnectNextTime();
        reject(request.error);
      };
      request.onsuccess = () => {
        const database = request.result;
        // For an answer that comes after the timeout.
        connection = database;
        database.onclose = database.onversionchange = () => {
          database.close();
          reconnectNextTime();
        };
        resolve(database);
      };
    });

  /** Resolves once the transaction is on the disk, which is later than its request's success. */
  async function transact<Result>(
    mode: IDBTransactionMode,
    ask: (table: IDBObjectStore) => IDBRequest,
  ): Promise<Result> {
    const database = await (connection ??= open());
    const transaction = database.transaction(TABLE, mode, { durability: 'strict' });
    const request = ask(transaction.objectStore(TABLE));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result as Result);
      transaction.onabort = () => reject(transaction.error);
    });
  }

  return {
    getAllKeys: () => transact('readonly', (table) => table.getAllKeys()),
    getItem: (key) => transact('readonly', (table) => table.get(key)),
    setItem: (key, value) => transact('readwrite', (table) => table.put(value, key)),
    removeItem: (key) => transact('readwrite', (table) => table.delete(key)),
  };
}
