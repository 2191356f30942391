// The writes that a tab has in hand, and the list of them that `outbox.reducer` keeps.
import { asOwn } from '../actions/ownState.js';
import type { LooseAction } from '../bindings/handle.js';
import type { Gate } from '../middleware/gate.js';
import type { Call, Runtime } from '../middleware/runtime.js';
import type { OutboxOptions, OutboxWrite } from './options.js';
import { PREFIX, type RecordStore, type Report, type WriteRecord } from './records.js';
import type { Tab } from './tabs.js';

export interface Write {
  record: WriteRecord;
  /** What the reducer lists. Replaced on each change. */
  listed: OutboxWrite;
  /** It has none while it is refused, or stopped by `clearAll`. */
  call?: Call | undefined;
  /** This version of the app cannot make a request of it, so its record stays as it is. */
  isUnknown?: boolean;
}

/** What stays the same for a store. */
export interface Settings extends Pick<OutboxOptions, 'migrate' | 'retry'> {
  actions: Map<string, LooseAction>;
  version: number;
  runtime: Runtime;
  records: RecordStore;
  report: Report;
  /** Ends the session if the owner has changed, and brings the reducer's list up to date. */
  catchUp: () => void;
}

/** The time that one owner spends in one tab. */
export interface Session extends Settings {
  owner: string;
  tab: Tab;
  writes: Map<string, Write>;
  gate: Gate<Call>;
  /** Reads and removals under way. Sending meanwhile could put a write ahead of an older one. */
  pauses: number;
  /** By `clearAll`, until `flush` or the next write. */
  isStopped?: boolean;
  isOver?: boolean;
  /** What the reducer has not been told: the id of the one write that has changed, or `ALL`. */
  news?: string | undefined;
}

/** No write has this id. */
export const ALL = '*';

export const oldestFirst = ({ writes }: Session): Write[] =>
  [...writes.values()].sort((one, other) => one.record.sequence - other.record.sequence || 0);

/** The list follows after the present action or, outside of one, in a promise callback. */
export function noteChange(session: Session, id: string): void {
  if (!session.news) void Promise.resolve().then(session.catchUp);
  session.news = (session.news ?? id) === id ? id : ALL;
}

export function setStatus(
  session: Session,
  write: Write,
  status: OutboxWrite['status'],
  fields?: Partial<OutboxWrite>,
): void {
  const { id, type, params, attempts } = write.listed;
  write.listed = { id, type, params, status, attempts, ...fields };
  noteChange(session, id);
}

export function toWrite(record: WriteRecord): Write {
  const { id, type, params } = record;
  return { record, listed: { id, type, params, status: 'waiting', attempts: 0 } };
}

const LISTED = `${PREFIX}listed`;
const CHANGED = `${PREFIX}changed`;

/** The action that tells the reducer the news. Without a session, the list is empty. */
export function newsAction(
  session: Session | undefined,
  id: string,
): { type: string; payload: unknown } {
  if (session && id !== ALL)
    return { type: CHANGED, payload: { id, write: session.writes.get(id)?.listed } };
  return { type: LISTED, payload: session ? oldestFirst(session).map(({ listed }) => listed) : [] };
}

export function listReducer(list: OutboxWrite[] = [], action: { type: string }): OutboxWrite[] {
  const { type, payload } = action as { type: string; payload: unknown };
  if (type === LISTED) return asOwn(payload as OutboxWrite[]);
  if (type !== CHANGED) return list;
  const { id, write } = payload as { id: string; write?: OutboxWrite };
  const at = list.findIndex((each) => each.id === id);
  const next = list.slice();
  next.splice(at < 0 ? list.length : at, 1, ...(write ? [write] : []));
  return asOwn(next);
}
