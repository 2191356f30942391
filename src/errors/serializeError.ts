import { guarded } from '../checks/untrusted.js';
import { httpStatusOf } from './httpStatusOf.js';
import { ECHO_FIELD, isRefusal, PRIVATE_FIELD, withoutInput, withoutRequest } from './secrets.js';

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

/** Often inherited or not enumerable, so `Object.keys` would miss them. */
const ERROR_FIELDS = ['name', 'message', 'code', 'status', 'cause', 'errors', 'issues', 'data'];

const isObject = (value: unknown): value is Fields => Object(value) === value;

/** Not an instance of a class. Goes by the length of the prototype chain, to hold in every realm. */
const isData = (value: unknown): boolean =>
  !isObject(value) ||
  Array.isArray(value) ||
  !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);

/** An HTTP client's error has its status and body on its response, where a stream is no body. */
function readErrorField(error: Fields, field: string): unknown {
  const response = guarded(() => error.response) as Fields | undefined;
  if (field === 'status') return httpStatusOf(error);
  if (field === 'data') return [response?.data ?? response?.body].find(isData) ?? error.data;
  return field === 'errors' ? (error.errors ?? response?.errors) : error[field];
}

function toError(fields: Fields): Fields {
  if (typeof fields.name !== 'string') fields.name = 'Error';
  if (typeof fields.message !== 'string') fields.message = '';
  return fields;
}

/** What a value is a part of. No name or text is special in a server's own JSON. */
type Whole = 'error' | 'refusal' | 'body';

/**
 * Turns any thrown value into JSON, and never throws. Outside `data`, it removes the stack, the
 * request, the query and user info of URLs, and the input that a validator echoes.
 *
 * @example
 * serializeError(new RangeError('too far')); // { name: 'RangeError', message: 'too far' }
 */
export function serializeError(thrown: unknown): SerializedError {
  const ancestors: unknown[] = [];
  let room = MAX_TOTAL_LENGTH;

  function copyText(value: unknown, whole: Whole): string {
    let text = String(value).slice(0, MAX_STRING_LENGTH);
    if (whole === 'refusal') text = withoutInput(text);
    if (whole !== 'body') text = withoutRequest(text);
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

  function copyValue(value: unknown, whole: Whole): unknown {
    // JSON has no NaN, Infinity or -0.
    if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null;
    if (typeof value === 'boolean' || value === null) return value;
    if (!isObject(value)) return copyText(value, whole);
    if (isData(value)) {
      return copyFields(value, Object.keys(value), (name) => copyField(value[name], name, whole));
    }
    // A Date has a JSON form. Other instances (sockets, streams) are not data.
    return 'message' in value
      ? copyError(value, whole)
      : value.getTime && (value as unknown as Date).toJSON();
  }

  function copyField(value: unknown, name: string, whole: Whole): unknown {
    if (value === undefined) return undefined;
    if (whole === 'body' || name === 'data') return copyValue(value, 'body');
    if (PRIVATE_FIELD.test(name) || (whole === 'refusal' && ECHO_FIELD.test(name)))
      return undefined;
    if (name === 'errors' && Array.isArray(value)) {
      const errors = value as unknown as Fields;
      return copyFields(errors, Object.keys(errors), (index) => copyError(errors[index], whole));
    }
    return name === 'cause' ? copyError(value, whole) : copyValue(value, whole);
  }

  function copyError(error: unknown, outer?: Whole): unknown {
    const whole =
      outer === 'refusal' || guarded(() => isRefusal(error as Fields)) ? 'refusal' : 'error';
    if (!isObject(error) || Array.isArray(error))
      return toError({ message: copyText(error, whole) });
    const names = [...ERROR_FIELDS, ...Object.keys(error)];
    const fields = copyFields(error, names, (name) =>
      copyField(readErrorField(error, name), name, whole),
    );
    return fields && toError(fields as Fields);
  }

  return (guarded(() => copyError(thrown)) ?? toError({})) as SerializedError;
}
