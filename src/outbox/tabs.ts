// Which tab sends which writes.
//
// Each tab holds a Web Lock of its own, and its records name it. Of an owner's tabs, one also holds
// the "heir" lock, and waits for the lock of every other. Say tabs A and B are open, and A is heir:
//
//   B closes   A gets B's lock, and sends B's writes. It keeps that lock, so no record is rewritten.
//   A closes   All three locks are free. The next heir takes the writes of A and B together.
import { guarded, ignore } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import type { WriteRecord } from './records.js';

export interface Tab {
  id: string;
  /** The records, among those that `read` gives, that no other open tab is sending. */
  readUnclaimed: (read: () => Promise<WriteRecord[]>) => Promise<WriteRecord[]>;
  /** Frees its locks. */
  close: () => void;
}

/** After a reload, the browser may take a moment to free the locks of the page before. */
const RELOAD_GRACE = 250;

/** A version 4 UUID. `crypto.randomUUID` is missing on plain HTTP, and `crypto` in React Native. */
export function createUuid(): string {
  const bytes = (globalThis.crypto as Crypto | undefined)?.getRandomValues(new Uint8Array(36));
  return 'xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx'.replace(/[xy]/g, (digit, at: number) => {
    const byte = bytes?.[at] ?? Math.random() * 256;
    return (digit === 'x' ? byte & 15 : (byte & 3) | 8).toString(16);
  });
}

/** Tabs of one `group` inherit from one another. `onVacancy` hears that one may have left writes. */
export function openTab(locks: LockManager | undefined, group: string, onVacancy: () => void): Tab {
  const id = group + createUuid();
  if (!locks) return { id, readUnclaimed: (read) => read(), close: ignore };

  const heir = `${group}heir`;
  const held = new Set<string>();
  const claims = new Map<string, Promise<unknown>>();
  const channel = new BroadcastChannel(group);
  let close!: () => void;
  const closed = new Promise<void>((resolve) => (close = resolve));
  void closed.then(() => channel.close());

  function request(name: string, ifAvailable: boolean): Promise<unknown> {
    return new Promise((resolve) => {
      function onAnswer(lock: unknown): unknown {
        if (lock) held.add(name);
        resolve(lock);
        return lock && closed;
      }
      // A page that may not use locks, such as a sandboxed frame, counts as the only one.
      locks?.request(name, { ifAvailable }, onAnswer).catch(() => onAnswer(true));
    });
  }

  /** Takes a lock, now or as soon as it is free. The promise waits for it only briefly. */
  const claim = (name: string): Promise<unknown> =>
    getOrAdd(
      claims,
      name,
      async () =>
        (await request(name, true)) ??
        new Promise((resolve) => {
          setTimeout(resolve, RELOAD_GRACE);
          void request(name, false).then(resolve).then(onVacancy);
        }),
    );

  async function readUnclaimed(read: () => Promise<WriteRecord[]>): Promise<WriteRecord[]> {
    await claim(id);
    const heldBefore = held.size;
    // Watch before reading: a tab that is not open now has stored all that it ever will.
    const open = held.has(heir) ? await locks?.query().catch(ignore) : undefined;
    for (const { name = '' } of open?.held ?? []) {
      // A tab that has closed since the query gives up its lock at once.
      if (name.startsWith(group) && !claims.has(name))
        void claim(name).then((lock) => lock && onVacancy());
    }
    const records = await read();
    if (records.length) await claim(heir);
    if (held.has(heir)) await Promise.all(records.map(({ tab }) => claim(tab)));
    // Until we had a tab's lock, that tab could still change its records.
    if (held.size > heldBefore) return readUnclaimed(read);
    return records.filter(({ tab }) => held.has(tab));
  }

  // A tab has opened. If this one was busy, that one may have written and closed by now.
  channel.onmessage = () => held.has(heir) && onVacancy();
  // In Node an open channel would keep the process alive.
  (channel as { unref?: () => void }).unref?.();
  void claim(heir);
  void claim(id).then(() => guarded(() => channel.postMessage(0)));
  return { id, readUnclaimed, close };
}
