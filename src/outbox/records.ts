// The stored form of a write, and the one queue through which a store reaches its storage.
import { mistake } from '../checks/check.js';
import { guarded, isPlainData } from '../checks/untrusted.js';
import type { Meta } from '../plain/creator.js';
import type { OutboxErrorInfo, OutboxStorage, OutboxWrite } from './options.js';

/** This is stored data: a change needs a new `format`, a migration and a fixture. */
export interface WriteRecord {
  format: 1;
  id: string;
  type: string;
  params?: unknown;
  /** The call's own `meta`. */
  meta?: Meta | undefined;
  /** The app's version of `type` and `params`. */
  version: number;
  owner: string;
  /** The tab that made it. While that tab is open, no other sends it. */
  tab: string;
  /** An older write has a lower one. It is `Infinity` until the record is first stored. */
  sequence: number;
  refusal?: Pick<OutboxWrite, 'attempts' | 'error'> | undefined;
}

/** Comes before a record's id in its key, and begins our action types and lock names too. */
export const PREFIX = '@@redux-spud/outbox/';

const MAX_LENGTH = 5_000_000;

/** A copy through JSON. It throws, naming the field, for anything that JSON would change. */
export function copyAsJson<Fields extends object>(fields: Fields, type: string): Fields {
  const paths = new Map<unknown, string>();
  // A replacer gets what `toJSON` made, so the real value is read from its holder.
  function checkField(this: Record<string, unknown>, name: string): unknown {
    const value = this[name];
    const above = paths.get(this);
    const path = above ? `${above}.${name}` : name;
    const isKept =
      typeof value === 'object'
        ? isPlainData(value)
        : Number.isFinite(value) ||
          /string|boolean/.test(typeof value) ||
          (value === undefined && !Array.isArray(this));
    if (!isKept)
      throw mistake(`${path} of ${type}`, 'JSON', value, 'The outbox stores it: convert it');
    paths.set(value, path);
    return value;
  }
  const text = JSON.stringify(fields, checkField);
  if (text.length <= MAX_LENGTH) return JSON.parse(text) as Fields;
  throw mistake(
    `the params of ${type}`,
    'at most 5 MB',
    text.length,
    'Upload it outside the outbox',
  );
}

/** Throws if it is damaged. A record of a later format gives nothing, and is left to its release. */
function parseRecord(text: string, id: string): WriteRecord | undefined {
  const record = Object(guarded((): unknown => JSON.parse(text))) as WriteRecord;
  const { format, type, owner, tab, version, sequence } = record;
  if (format > 1) return undefined;
  const isWhole =
    record.id === id &&
    [type, owner, tab].every((field) => typeof field === 'string') &&
    [format, version, sequence].every(Number.isFinite);
  if (isWhole) return record;
  throw new Error(`redux-spud: the record ${PREFIX + id} is damaged.`);
}

/** None of these rejects: each reports its own faults. */
export interface RecordStore {
  /** Runs `step` after all earlier ones, so a crash never keeps a later change without an earlier. */
  inTurn: (step: () => unknown) => Promise<unknown>;
  /** Only from inside a step. */
  readAll: () => Promise<WriteRecord[]>;
  save: (record: WriteRecord) => Promise<unknown>;
  remove: (id: string) => Promise<unknown>;
  /** Whether a record that `readAll` gave has never reached the storage. */
  isOnlyInMemory: (record: WriteRecord) => boolean;
}

export type Report = (error: unknown, step: OutboxErrorInfo['step'], id?: string) => void;

export function createRecordStore(storage: OutboxStorage, report: Report): RecordStore {
  /** Records that the storage has refused to take, and those that it has yet to remove. */
  const unsaved = new Map<string, WriteRecord>();
  const removed = new Set<string>();
  const unreadable = new Set<string>();
  let storedIds = new Set<string>();
  let lastSequence = 0;
  let lastStep: Promise<unknown> = Promise.resolve();

  const queue = (
    run: () => unknown,
    step: OutboxErrorInfo['step'],
    id?: string,
  ): Promise<unknown> =>
    (lastStep = lastStep.then(run).catch((error: unknown) => report(error, step, id)));

  async function read(id: string): Promise<WriteRecord | undefined> {
    try {
      const text = await storage.getItem(PREFIX + id);
      // Another tab may have removed it since the keys were read.
      return typeof text === 'string' ? parseRecord(text, id) : undefined;
    } catch (error) {
      if (!unreadable.has(id)) report(error, 'read', id);
      unreadable.add(id);
      return undefined;
    }
  }

  async function readAll(): Promise<WriteRecord[]> {
    try {
      const keys = (await storage.getAllKeys()).filter((key) => key.startsWith(PREFIX));
      storedIds = new Set(keys.map((key) => key.slice(PREFIX.length)));
    } catch (error) {
      report(error, 'read');
    }
    const stored = await Promise.all([...storedIds].map(read));
    const records = stored
      .flatMap((record) => (record && !unsaved.has(record.id) ? record : []))
      .concat([...unsaved.values()])
      .filter(({ id }) => !removed.has(id));
    for (const { sequence } of records) lastSequence = Math.max(lastSequence, sequence);
    return records;
  }

  async function store(record: WriteRecord): Promise<void> {
    const { id } = record;
    // It follows the clock, which orders the writes of different tabs, but never goes back with it.
    if (record.sequence === Infinity)
      record.sequence = lastSequence = Math.max(Date.now(), lastSequence + 1);
    unsaved.set(id, record);
    await storage.setItem(PREFIX + id, JSON.stringify(record));
    unsaved.delete(id);
  }

  async function remove(id: string): Promise<void> {
    unsaved.delete(id);
    await storage.removeItem(PREFIX + id);
    removed.delete(id);
  }

  return {
    inTurn: (step) => queue(step, 'read'),
    readAll,
    save: (record) => queue(() => store(record), 'store', record.id),
    remove(id) {
      removed.add(id);
      return queue(() => remove(id), 'remove', id);
    },
    isOnlyInMemory: ({ id }) => !storedIds.has(id),
  };
}
