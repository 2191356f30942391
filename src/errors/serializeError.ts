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

/**
 * Turns any thrown value into JSON that is safe to store. Never throws.
 *
 * @example
 * serializeError(new RangeError('too far')); // { name: 'RangeError', message: 'too far' }
 */
export function serializeError(thrown: unknown): SerializedError {
  let room = MAX_TOTAL_LENGTH;

  function copyPrimitive(value: unknown, role: string): unknown {
    if (role !== 'cause') {
      // JSON has no NaN, Infinity or -0.
      if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null;
      if (typeof value === 'boolean' || value === null) return value;
    }
    const text = String(value).slice(0, MAX_STRING_LENGTH);
    room -= text.length;
    return role === 'cause' ? toError({ message: text }) : text;
  }

  /**
   * `role` is the name of the field that holds the value. A `cause` always becomes an error. All
   * through a response body it stays `data`, since no name is special in the server's own JSON.
   */
  function copy(value: unknown, role: string, ancestors: unknown[]): unknown {
    if (!isObject(value)) return copyPrimitive(value, role);
    if (ancestors.length > MAX_DEPTH || ancestors.includes(value)) return undefined;
    const isArray = Array.isArray(value);
    const isInstance = !isArray && !isPlain(value);
    const isError = role === 'cause' || (isInstance && 'message' in value);
    // A Date has a JSON form. Other instances (sockets, streams) are not data.
    if (isInstance && !isError) return value.getTime && (value as unknown as Date).toJSON();

    const entries: [string, unknown][] = [];
    for (const field of new Set([...(isError ? ERROR_FIELDS : []), ...Object.keys(value)])) {
      room -= field.length + LENGTH_PER_VALUE;
      if (room < 0 || (role !== 'data' && PRIVATE_FIELD.test(field))) continue;
      const childRole = role === 'data' ? role : role === 'errors' && isArray ? 'cause' : field;
      const child = guarded(() => {
        const given = isError ? readErrorField(value, field) : value[field];
        return given === undefined ? given : copy(given, childRole, [...ancestors, value]);
      });
      if (isArray || child !== undefined) entries.push([field, child ?? null]);
    }
    const fields = Object.fromEntries(entries);
    return isError ? toError(fields) : isArray ? Object.values(fields) : fields;
  }

  return (guarded(() => copy(thrown, 'cause', [])) ?? toError({})) as SerializedError;
}
