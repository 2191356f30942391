// Notes the actions of one schedule, and tells each in one line of a story.
import { spudOf } from '../actions/recognize.js';
import type { SpudAction, SpudMeta, Task } from '../actions/shapes.js';
import { tagOf } from '../checks/check.js';
import { isRecord } from '../checks/rules.js';
import { guarded } from '../checks/untrusted.js';
import { typeOf } from '../plain/creator.js';

export interface Journal {
  record: (action: unknown) => void;
  /** Has a request handled, and notes it if it gets no `started` of its own. */
  recordRequest: (request: SpudAction, handle: (action: unknown) => unknown) => unknown;
  /** Gives the actions since it was last asked. */
  take: () => Entry[];
  nameOf: (requestId: string) => Words;
  namesInFlight: () => string[];
}

/** Most schedules pass and need no story, so text is made only when it is asked for. */
type Words = () => string;

export interface Entry {
  type: string;
  tell: Words;
}

interface KnownCall {
  /** Calls are numbered in the order of their `started`. */
  number: number;
  name: Words;
  isInFlight: boolean;
}

export function createJournal(): Journal {
  const calls = new Map<string, KnownCall>();
  let callCount = 0;
  let entries: Entry[] = [];

  function addCall(requestId: string, type: string, params: unknown): KnownCall {
    const number = ++callCount;
    const call = {
      number,
      name: () => `call ${number}, ${type}(${show(params)})`,
      isInFlight: true,
    };
    calls.set(requestId, call);
    return call;
  }

  function record(action: unknown): void {
    const type = typeOf(action);
    // The outbox's own actions hold random ids, and say nothing that its calls' events do not.
    if (typeof type !== 'string' || type.startsWith('@@redux-spud/outbox/')) return;
    const spud = spudOf(action);
    if (!spud?.requestId || spud.phase === 'reset') {
      entries.push({ type, tell: () => `${type} ${dataOf(action as Fields)}`.trim() });
      return;
    }

    const { payload } = action as SpudAction;
    const { phase, requestId } = spud;
    // The outbox starts a write again under the same requestId, which makes a new call.
    const known = phase === 'started' ? undefined : calls.get(requestId);
    const call = known ?? addCall(requestId, spud.type, payload);
    if (phase !== 'started' && phase !== 'progress') call.isInFlight = false;
    entries.push({ type, tell: () => `${type} of ${call.name()}${outcomeOf(spud, payload)}` });
  }

  function recordRequest(request: SpudAction, handle: (action: unknown) => unknown): unknown {
    const { type, payload } = request;
    const countBefore = callCount;
    const task = handle(request) as Task<unknown>;
    const call = calls.get(task.requestId);
    if (!call || call.number <= countBefore) {
      const fate = call ? `joins call ${call.number}` : 'starts nothing';
      entries.push({ type, tell: () => `${type}(${show(payload)}) ${fate}` });
    }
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
    nameOf: (requestId) => calls.get(requestId)?.name ?? (() => 'a call'),
    namesInFlight: () =>
      [...calls.values()].filter(({ isInFlight }) => isInFlight).map(({ name }) => name()),
  };
}

type Fields = Record<string, unknown>;

/** What an event says beside its params, which are in the name of its call. */
function outcomeOf({ phase, stale }: SpudMeta, payload: unknown): string {
  if (phase === 'started') return '';
  const { result, error, reason, progress } = Object(payload) as Fields;
  const outcome = show(messageOf(error) ?? reason ?? progress ?? result);
  return `${outcome && `: ${outcome}`}${stale ? ' (stale: a newer call has already ended)' : ''}`;
}

/** What this library and Redux Toolkit keep in `meta` for themselves. */
const BOOKKEEPING = /^(spud|requestId|requestStatus|rejectedWithValue|RTK_autoBatch|\w+TimeStamp)$/;
const THUNK_FLAG = /^(aborted|condition)$/;

const isBookkeeping = ([name, value]: [string, unknown]): boolean =>
  BOOKKEEPING.test(name) || (THUNK_FLAG.test(name) && !value);

const MAX_VALUE_LENGTH = 80;
const MAX_DATA_LENGTH = 200;

/** The payload, and then the other fields by name, such as `{"id":7}, arg: 7`. */
function dataOf({ payload, meta, error, ...others }: Fields): string {
  const fields = [
    ...Object.entries(others).filter(([name]) => name !== 'type'),
    ...Object.entries(isRecord(meta) ? meta : { meta }).filter((field) => !isBookkeeping(field)),
    ['error', messageOf(error)] as const,
  ];
  const named = fields.map(([name, value]) => value !== undefined && `${name}: ${show(value)}`);
  return cut([show(payload), ...named].filter(Boolean).join(', '), MAX_DATA_LENGTH);
}

const messageOf = (error: unknown): unknown => (error as Fields | undefined)?.message ?? error;

function show(value: unknown): string {
  if (value === undefined) return '';
  const text = guarded(() => JSON.stringify(value, (_, inner: unknown) => toJson(inner)));
  return cut(text ?? tagOf(value), MAX_VALUE_LENGTH);
}

/** For the values that JSON would show as `{}`, or refuse. */
function toJson(value: unknown): unknown {
  const tag = tagOf(value);
  if (tag === '[object Error]' || tag === '[object DOMException]') return messageOf(value);
  if (tag === '[object Map]' || tag === '[object Set]') return [...(value as Set<unknown>)];
  return typeof value === 'bigint' ? String(value) : value;
}

const cut = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length)}…` : text;
