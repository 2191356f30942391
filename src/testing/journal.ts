import { spudOf } from '../actions/recognize.js';
import type { SpudAction, SpudMeta, Task } from '../actions/shapes.js';
import { tagOf } from '../checks/check.js';
import { guarded } from '../checks/untrusted.js';
import { getOrAdd } from '../getOrAdd.js';
import { typeOf } from '../plain/creator.js';

/** What one run's stores were sent. Calls are numbered in the order of their `started`. */
export interface Journal {
  record: (action: unknown) => void;
  /** Has a request handled, and notes it if it gets no `started` of its own. */
  recordRequest: (request: SpudAction, handle: (action: unknown) => unknown) => unknown;
  /** Gives the actions since the last time, which are told in words only for a story. */
  take: () => Entry[];
  nameOf: (requestId: string) => string;
  namesInFlight: () => string[];
}

export interface Entry {
  type: string;
  tell: () => string;
}

interface KnownCall {
  number: number;
  type: string;
  params: unknown;
  isInFlight: boolean;
}

const MAX_VALUE_LENGTH = 80;

function show(value: unknown): string {
  if (value === undefined) return '';
  const text = guarded(() => JSON.stringify(value)) ?? tagOf(value);
  return text.length > MAX_VALUE_LENGTH ? `${text.slice(0, MAX_VALUE_LENGTH)}…` : text;
}

/** What an event says beside its params, which the name of its call has. */
function detailOf({ phase, stale }: SpudMeta, payload: EventDetails): string {
  if (phase === 'started') return '';
  const { result, error, reason, progress } = payload;
  const detail = show(
    (error as Partial<Error> | undefined)?.message ?? error ?? reason ?? progress ?? result,
  );
  return `${detail && `: ${detail}`}${stale ? ' (stale: a newer call has already ended)' : ''}`;
}

type EventDetails = Partial<Record<'result' | 'error' | 'reason' | 'progress', unknown>>;

export function createJournal(): Journal {
  const calls = new Map<string, KnownCall>();
  let entries: Entry[] = [];

  function nameOf(requestId: string): string {
    const call = calls.get(requestId);
    return call ? `call ${call.number}, ${call.type}(${show(call.params)})` : 'a call';
  }

  function record(action: unknown): void {
    const type = typeOf(action);
    if (typeof type !== 'string') return;
    const { payload } = action as SpudAction;
    const spud = spudOf(action);
    const requestId = spud?.phase === 'reset' ? undefined : spud?.requestId;
    if (!spud || !requestId)
      return void entries.push({ type, tell: () => `${type} ${show(payload)}`.trim() });

    const { phase } = spud;
    const call = getOrAdd(calls, requestId, () => ({
      number: calls.size + 1,
      type: spud.type,
      params: payload,
      isInFlight: true,
    }));
    if (phase !== 'started' && phase !== 'progress') call.isInFlight = false;
    entries.push({
      type,
      tell: () => `${type} of ${nameOf(requestId)}${detailOf(spud, payload as EventDetails)}`,
    });
  }

  function recordRequest(request: SpudAction, handle: (action: unknown) => unknown): unknown {
    const { type, payload } = request;
    const callsBefore = calls.size;
    const task = handle(request) as Task<unknown>;
    const call = calls.get(task.requestId);
    const fate = call ? `joins call ${call.number}` : 'starts nothing';
    if (!call || call.number <= callsBefore)
      entries.push({ type, tell: () => `${type}(${show(payload)}) ${fate}` });
    return task;
  }

  return {
    record,
    recordRequest,
    take() {
      const taken = entries;
      entries = [];
      return taken;
    },
    nameOf,
    namesInFlight: () =>
      [...calls].filter(([, call]) => call.isInFlight).map(([requestId]) => nameOf(requestId)),
  };
}
