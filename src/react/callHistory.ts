// What `useAsyncCall` shows: the store's status machine, for one component's calls alone. The one
// difference is that the newest call's outcome shows at once, even while older calls are in flight.
import { getOrAdd } from '../getOrAdd.js';
import { IDLE, type AsyncStatus, type StoredState } from '../status/asyncState.js';
import { buildState } from '../status/transition.js';

/** `error` is as `failed` carries it. */
export type CallEnding =
  | { status: 'success'; result: unknown; isStale?: boolean | undefined }
  | { status: 'error'; error: unknown }
  | { status: 'cancelled' };

/** How a call tells the history what becomes of it. */
export interface CallReport {
  /** It has started or joined a call. A request that never does, such as a skipped one, leaves no trace. */
  accept: () => void;
  progress: (progress: unknown) => void;
  end: (ending: CallEnding) => void;
}

export interface CallHistory {
  read: () => StoredState;
  add: (key: string | undefined, keepsData: boolean) => CallReport;
  /** As `reset({ purge: true })` does: for one key or for all, unless it is waiting. */
  purge: (key: string | undefined) => void;
  clear: () => void;
}

/** As in the store, each key has its own data. */
interface KeyRecord {
  data: unknown;
  /** How many accepted calls have not ended. */
  inFlight: number;
  /** The `order` of the newest call that is done or has failed. */
  newestOutcome: number;
}

interface Entry {
  /** A newer call has a higher one. */
  order: number;
  record: KeyRecord;
  status: AsyncStatus;
  error?: unknown;
  progress?: unknown;
}

export function createCallHistory(): CallHistory {
  const records = new Map<string | undefined, KeyRecord>();
  const waiting: Entry[] = [];
  /** The newest call that is done or has failed. */
  let outcome: Entry | undefined;
  let count = 0;
  let clearCount = 0;

  function read(): StoredState {
    const newest = waiting[waiting.length - 1];
    const shown = newest && newest.order > (outcome?.order ?? 0) ? newest : outcome;
    return shown ? buildState(shown.status, { ...shown, data: shown.record.data }) : IDLE;
  }

  function returnToIdle(): void {
    if (outcome) outcome = { order: outcome.order, record: outcome.record, status: 'idle' };
  }

  function forget(record: KeyRecord): void {
    record.data = undefined;
    if (outcome?.record === record) returnToIdle();
  }

  function add(key: string | undefined, keepsData: boolean): CallReport {
    const record = getOrAdd(records, key, () => ({
      data: undefined,
      inFlight: 0,
      newestOutcome: 0,
    }));
    const order = ++count;
    const entry: Entry = { order, record, status: 'waiting' };
    waiting.push(entry);
    let isAccepted = false;
    let clearsBefore = clearCount;

    function accept(): void {
      if (isAccepted) return;
      isAccepted = true;
      clearsBefore = clearCount;
      record.inFlight++;
      // So that cancelling this call ends in `idle`, and not in the outcome before it.
      if (outcome && outcome.order < order) returnToIdle();
    }

    function end(ending: CallEnding): void {
      waiting.splice(waiting.indexOf(entry), 1);
      if (isAccepted) record.inFlight--;
      if (ending.status === 'cancelled' || order < record.newestOutcome) return;
      // A middleware let `clearAll` overtake this result, so the store has refused it too.
      if (ending.status === 'success' && ending.isStale && clearCount > clearsBefore) return;
      record.newestOutcome = order;
      if (ending.status === 'success') record.data = keepsData ? ending.result : undefined;
      const error = ending.status === 'error' ? ending.error : undefined;
      if (order > (outcome?.order ?? 0)) outcome = { order, record, status: ending.status, error };
    }

    return { accept, end, progress: (progress) => void (entry.progress = progress) };
  }

  function purge(key: string | undefined): void {
    for (const record of key === undefined ? records.values() : [records.get(key)]) {
      if (record && !record.inFlight) forget(record);
    }
  }

  function clear(): void {
    clearCount++;
    records.forEach(forget);
  }

  return { read, add, purge, clear };
}
