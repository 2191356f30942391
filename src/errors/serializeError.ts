import { guarded } from '../checks/guarded.js';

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
const ERROR_FIELDS = ['name', 'message', 'code', 'status', 'cause', 'errors', 'data'];

const isObject = (value: unknown): value is Fields => Object(value) === value;

/** Goes by the length of the prototype chain, which holds in every realm. */
const isPlain = (value: object): boolean =>
  !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);

/** An HTTP client's error has its status and body on its response. */
function readErrorField(error: Fields, field: string): unknown {
  const response = guarded(() => error.response) as Fields | undefined;
  if (field === 'status') return response?.status ?? response?.statusCode ?? error.status;
  if (field === 'data') return response?.data ?? response?.body ?? error.data;
  return error[field];
}

function toError(fields: Fields): Fields {
  if (typeof fields.name !== 'string') fields.name = 'Error';
  if (typeof fields.message !== 'string') fields.message = '';
  return fields;
}

type Copy = (value: unknown) => unknown;

/**
 * Turns any thrown value into JSON that is safe to store. Never throws.
 *
 * @example
 * serializeError(new RangeError('too far')); // { name: 'RangeError', message: 'too far' }
 */
export function serializeError(thrown: unknown): SerializedError {
  const ancestors: unknown[] = [];
  let room = MAX_TOTAL_LENGTH;

  function copyText(value: unknown): string {
    const text = String(value).slice(0, MAX_STRING_LENGTH);
    room -= text.length;
    return text;
  }

  /** Cuts cycles and depth. A field that throws, or has no room, is left out. */
  function copyFields(
    source: Fields,
    names: string[],
    copyField: (name: string) => unknown,
  ): unknown {
    if (ancestors.length > MAX_DEPTH || ancestors.includes(source)) return undefined;
    const isArray = Array.isArray(source);
    const entries: [string, unknown][] = [];
    ancestors.push(source);
    for (const name of new Set(names)) {
      room -= name.length + LENGTH_PER_VALUE;
      if (room < 0) break;
      const copy = guarded(() => copyField(name));
      if (isArray || copy !== undefined) entries.push([name, copy ?? null]);
    }
    ancestors.pop();
    const fields = Object.fromEntries(entries);
    return isArray ? Object.values(fields) : fields;
  }

  function copyValue(
    value: unknown,
    copyField: (value: unknown, name: string) => unknown,
  ): unknown {
    // JSON has no NaN, Infinity or -0.
    if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null;
    if (typeof value === 'boolean' || value === null || value === undefined) return value;
    if (!isObject(value)) return copyText(value);
    if (Array.isArray(value) || isPlain(value)) {
      return copyFields(value, Object.keys(value), (name) => copyField(value[name], name));
    }
    // A Date has a JSON form. Other instances (sockets, streams) are not data.
    return 'message' in value
      ? copyError(value)
      : value.getTime && (value as unknown as Date).toJSON();
  }

  /** No name is special in a server's own JSON. */
  const copyBody: Copy = (value) => copyValue(value, copyBody);

  function copyErrorField(value: unknown, name: string): unknown {
    if (value === undefined || PRIVATE_FIELD.test(name)) return undefined;
    if (name === 'data') return copyBody(value);
    if (name === 'cause') return copyError(value);
    return copyValue(value, name === 'errors' && Array.isArray(value) ? copyError : copyErrorField);
  }

  function copyError(error: unknown): unknown {
    if (!isObject(error) || Array.isArray(error)) return toError({ message: copyText(error) });
    const names = [...ERROR_FIELDS, ...Object.keys(error)];
    const fields = copyFields(error, names, (name) =>
      copyErrorField(readErrorField(error, name), name),
    );
    return fields && toError(fields as Fields);
  }

  return (guarded(() => copyError(thrown)) ?? toError({})) as SerializedError;
}
