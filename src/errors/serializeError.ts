import { guarded } from './guarded.js';

/** A thrown value as plain JSON. */
export interface SerializedError {
  name: string;
  message: string;
  code?: string | number;
  /** The HTTP status, for an HTTP client's error. */
  status?: number;
  /** The response body, for an HTTP client's error. */
  data?: unknown;
  cause?: SerializedError;
  errors?: SerializedError[] | Record<string, unknown>;
  [field: string]: unknown;
}

type Fields = Record<string, unknown>;

const MAX_DEPTH = 10;
const MAX_STRING_LENGTH = 10_000;
const MAX_TOTAL_LENGTH = 50_000;
const LENGTH_PER_VALUE = 8;

/** These carry credentials, and state gets logged, persisted and sent in HTML. */
const PRIVATE_FIELD = /^(stack|config|request|response|options|headers)$/;

/** Often inherited or not enumerable, so `Object.keys` would miss them. */
const STANDARD_FIELDS = ['code', 'status', 'cause', 'errors', 'data'];

const isObject = (value: unknown): value is Fields => Object(value) === value;

const read = (source: unknown, field: string): unknown => guarded(() => (source as Fields)[field]);

/** Goes by the length of the prototype chain, which holds in every realm. */
function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return !prototype || !Object.getPrototypeOf(prototype);
}

function readText(source: unknown, field: string, fallback: string): string {
  const text = read(source, field);
  return (typeof text === 'string' ? text : fallback).slice(0, MAX_STRING_LENGTH);
}

function readErrorField(error: Fields, field: string): unknown {
  const response = read(error, 'response');
  let fromResponse: unknown;
  if (field === 'status') fromResponse = read(response, 'status') ?? read(response, 'statusCode');
  if (field === 'data') fromResponse = read(response, 'data') ?? read(response, 'body');
  return fromResponse ?? error[field];
}

/**
 * Turns any thrown value into JSON that is safe to store. Never throws.
 *
 * @example
 * serializeError(new RangeError('too far')); // { name: 'RangeError', message: 'too far' }
 */
export function serializeError(thrown: unknown): SerializedError {
  const ancestors: unknown[] = [];
  let room = MAX_TOTAL_LENGTH;

  function copyFields(fields: string[], copyField: (field: string) => unknown): Fields {
    const entries: [string, unknown][] = [];
    for (const field of fields) {
      room -= field.length;
      const value = guarded(() => copyField(field));
      if (value !== undefined) entries.push([field, value]);
    }
    return Object.fromEntries(entries);
  }

  function copyError(error: unknown): SerializedError {
    const name = readText(error, 'name', 'Error');
    const message = readText(error, 'message', isObject(error) ? '' : String(error));
    room -= name.length + message.length;
    if (!isObject(error)) return { name, message };
    const fields = [...new Set([...STANDARD_FIELDS, ...(guarded(() => Object.keys(error)) ?? [])])];
    const details = copyFields(fields, (field) => copy(readErrorField(error, field), field));
    return { ...details, name, message };
  }

  function copyObject(value: Fields, field: string, inBody: boolean): unknown {
    if (Array.isArray(value)) {
      const items: unknown[] = [];
      for (const item of value as unknown[]) {
        if (room < 0) break;
        items.push(copy(item, field === 'errors' ? 'cause' : '', inBody) ?? null);
      }
      return items;
    }
    if (isPlain(value)) {
      return copyFields(Object.keys(value), (child) => copy(value[child], child, inBody));
    }
    // A Date has a JSON form. Other instances (sockets, streams) are not data.
    return 'getTime' in value ? (value as unknown as Date).toJSON() : undefined;
  }

  /** A response body (`data`) is the server's own JSON, so no field name is special inside it. */
  function copy(value: unknown, field: string, inBody = false): unknown {
    room -= LENGTH_PER_VALUE;
    const tooMuch = room < 0 || ancestors.length > MAX_DEPTH || ancestors.includes(value);
    if (tooMuch || value === undefined || (!inBody && PRIVATE_FIELD.test(field))) return undefined;
    const isCause = field === 'cause' && !inBody;
    if (isObject(value)) {
      ancestors.push(value);
      const copied = guarded(() =>
        isCause || (!isPlain(value) && 'message' in value)
          ? copyError(value)
          : copyObject(value, field, inBody || field === 'data'),
      );
      ancestors.pop();
      return copied;
    }
    if (isCause) return copyError(value);
    // JSON has no NaN, Infinity or -0.
    if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null;
    if (typeof value === 'boolean' || value === null) return value;
    const text = (value as string | bigint | symbol).toString().slice(0, MAX_STRING_LENGTH);
    room -= text.length;
    return text;
  }

  ancestors.push(thrown);
  return copyError(thrown);
}
