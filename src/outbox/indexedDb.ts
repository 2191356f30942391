// The default storage.
import { guarded, ignore } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import type { StoredFile } from './params.js';
import { DISCONNECT, type RawStorage } from './storage.js';

const TABLE = 'outbox';

/** One transaction, and the promise that it is on the disk. */
type Batch = [table: IDBObjectStore, whenComplete: Promise<unknown>];

/** Gives nothing where there is no IndexedDB, as on a server. */
export function createIndexedDbStorage(): RawStorage | undefined {
  if (!('indexedDB' in globalThis)) return undefined;
  const batches = new Map<string, Batch>();
  let database: IDBDatabase | undefined;
  let opening: Promise<void> | undefined;

  function open(): Promise<void> {
    opening ??= new Promise<void>((resolve, reject) => {
      const request = indexedDB.open('redux-spud');
      request.onupgradeneeded = () => request.result.createObjectStore(TABLE);
      request.onerror = () => reject(request.error);
      request.onsuccess = () => {
        const { result } = request;
        // Lets another page delete or upgrade the database.
        result.onversionchange = () => result.close();
        database = result;
        resolve();
      };
    }).finally(() => (opening = undefined));
    return opening;
  }

  /**
   * The operations of one task share a transaction, which is committed in that task. Only then does
   * the browser finish them when the page goes away. This throws if the connection is closed.
   */
  const joinBatch = (mode: IDBTransactionMode, name: string): Batch =>
    getOrAdd(batches, name, () => {
      const transaction = (database as IDBDatabase).transaction(TABLE, mode, {
        durability: 'strict',
      });
      void Promise.resolve().then(() => {
        batches.delete(name);
        guarded(() => transaction.commit());
      });
      const whenComplete = new Promise((resolve, reject) => {
        transaction.oncomplete = resolve;
        transaction.onabort = () => reject(transaction.error);
      });
      // Nobody waits for it if its only request throws.
      whenComplete.catch(ignore);
      return [transaction.objectStore(TABLE), whenComplete];
    });

  async function transact<Result>(
    mode: IDBTransactionMode,
    ask: (table: IDBObjectStore) => IDBRequest,
    batchName: string = mode,
  ): Promise<Result> {
    let batch = guarded(() => joinBatch(mode, batchName));
    if (!batch) {
      await open();
      batch = joinBatch(mode, batchName);
    }
    const [table, whenComplete] = batch;
    const request = ask(table);
    await whenComplete;
    // After `commit()`, Chromium completes a transaction before it has loaded a value of over 64 KB.
    if (request.readyState === 'pending') {
      await new Promise((resolve, reject) => {
        request.onsuccess = resolve;
        request.onerror = () => reject(request.error);
      });
    }
    return request.result as Result;
  }

  async function setItem(key: string, value: string | { files: StoredFile[] }): Promise<void> {
    const put = (stored: unknown, batchName?: string): Promise<void> =>
      transact('readwrite', (table) => table.put(stored, key), batchName);
    if (typeof value === 'string') return put(value);
    try {
      // On its own, so that a photo which does not fit takes no other write with it.
      await put(value, key);
    } catch (error) {
      if ((error as Error | null)?.name === 'QuotaExceededError') throw error;
      // Safari's private windows refuse a `Blob`.
      const files = value.files.map(async ({ path, content }) => ({
        path,
        content: await new Blob([content]).arrayBuffer(),
      }));
      await put({ ...value, files: await Promise.all(files) }, key);
    }
  }

  return {
    [DISCONNECT]() {
      database?.close();
      database = opening = undefined;
    },
    getAllKeys: () => transact('readonly', (table) => table.getAllKeys()),
    getItem: (key) => transact('readonly', (table) => table.get(key)),
    setItem,
    removeItem: (key) => transact('readwrite', (table) => table.delete(key)),
  };
}
