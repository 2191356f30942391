// Turns a thrown value into JSON of a bounded size, without the secrets that errors often carry.
import { guarded, isPlainData } from '../checks/untrusted.js';
import { httpStatusOf, type ClientError } from './clients.js';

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

/**
 * What holds a value, which decides what is removed from it. In an error, that is the request. In a
 * validator's refusal, it is the refused input too. In a server's body, it is nothing.
 */
type Container = 'error' | 'refusal' | 'body';

const MAX_DEPTH = 10;
/** Of one string or list. */
const MAX_LENGTH = 10_000;
const MAX_TOTAL_LENGTH = 50_000;
/** What a field costs besides its name and its text, such as quotes and digits. */
const LENGTH_PER_VALUE = 8;

/** Often inherited or not enumerable, so `Object.keys` would miss them. */
const ERROR_FIELDS = ['name', 'message', 'code', 'status', 'cause', 'errors', 'issues', 'data'];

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

  function copyError(error: unknown, outer?: Container): unknown {
    const container =
      outer === 'refusal' || guarded(() => isRefusal(error as Fields)) ? 'refusal' : 'error';
    const fields =
      isObject(error) && !Array.isArray(error)
        ? copyFields(
            error,
            (name) => copyValue(readErrorField(error, name), name, container),
            ERROR_FIELDS,
          )
        : { message: copyText(error, container) };
    return fields && withNameAndMessage(fields as Fields);
  }

  /** Cuts cycles and depth. A field that throws, or has no room, is left out. */
  function copyFields(
    source: Fields,
    copyField: (name: string) => unknown,
    firstNames: string[] = [],
  ): unknown {
    if (ancestors.length > MAX_DEPTH || ancestors.includes(source)) return undefined;
    const entries: [string, unknown][] = [];
    ancestors.push(source);
    for (const name of new Set([...firstNames, ...shorten(Object.keys(shorten(source)))])) {
      room -= name.length + LENGTH_PER_VALUE;
      if (room < 0) break;
      entries.push([name, guarded(() => copyField(name))]);
    }
    ancestors.pop();
    return Array.isArray(source)
      ? entries.map(([, copy]) => copy ?? null)
      : Object.fromEntries(entries.filter(([, copy]) => copy !== undefined));
  }

  function copyValue(value: unknown, name: string, outer: Container): unknown {
    const container = name === 'data' ? 'body' : outer;
    const isPrivate =
      PRIVATE_FIELD.test(name) || (container === 'refusal' && ECHO_FIELD.test(name));
    if (value === undefined || (container !== 'body' && isPrivate)) return undefined;
    if (container !== 'body' && name === 'cause') return copyError(value, container);
    // JSON has no NaN, Infinity or -0.
    if (typeof value === 'number') return Number.isFinite(value) ? value + 0 : null;
    if (typeof value === 'boolean' || value === null) return value;
    if (!isObject(value)) return copyText(value, container);
    if (isPlainData(value)) {
      const holdsErrors = container !== 'body' && name === 'errors' && Array.isArray(value);
      return copyFields(value, (field) =>
        holdsErrors
          ? copyError(value[field], container)
          : copyValue(value[field], field, container),
      );
    }
    // A Date has a JSON form. Other instances (sockets, streams) are not data.
    return 'message' in value
      ? copyError(value, container)
      : value.getTime && (value as unknown as Date).toJSON();
  }

  function copyText(value: unknown, container: Container): string {
    let text = shorten(String(shorten(value)));
    if (container === 'refusal') text = text.replace(QUOTED_INPUT, '$1 …');
    if (container !== 'body') text = withoutRequest(text);
    room -= text.length;
    return text;
  }

  return (guarded(() => copyError(thrown)) ?? withNameAndMessage({})) as SerializedError;
}

const isObject = (value: unknown): value is Fields => Object(value) === value;

/** Listing or printing millions of items takes seconds, and there is no room for them anyway. */
function shorten<Value>(value: Value): Value {
  const list = value as unknown[];
  return (guarded(() => list.length > MAX_LENGTH && list.slice(0, MAX_LENGTH)) || value) as Value;
}

/** An HTTP client's error has its status and body on its response, where a stream is no body. */
function readErrorField(error: ClientError, field: string): unknown {
  if (field === 'status') return httpStatusOf(error);
  if (field === 'errors') return error.errors ?? error.response?.errors;
  if (field !== 'data') return error[field];
  return [error.response?.data ?? error.response?.body].find(isPlainData) ?? error.data;
}

function withNameAndMessage(fields: Fields): Fields {
  if (typeof fields.name !== 'string') fields.name = 'Error';
  if (typeof fields.message !== 'string') fields.message = '';
  return fields;
}

// What is left out, because state gets logged, saved and sent in HTML.

/** The request and its credentials; Firebase's tokens; Joi's copy of the input. */
const PRIVATE_FIELD = /^(stack|config|request|response|options|headers|_\w+Response|_original)$/;

/** Where validators keep the value that they refused. */
const ECHO_FIELD = /^(value|originalValue|input|received|branch|params|context)$/;

/** A request that GraphQL quotes; a URL's user info; its query; any later `name=value` in it. */
const REQUEST_TEXT = /: \{"response":.*|(\/\/)[^\s/]*@|\?\w[^\s"]*|[?&#][^\s"?&#=]*=[^\s"]*/gs;

const QUOTED_INPUT = /(value|received|was|"input"):? `?["{[].*["}\]]`?/is;

/** An error of yup, Joi, zod, valibot, superstruct or `validated`, and not an app's own. */
function isRefusal(error: Fields): boolean {
  return (
    /Vali|Zod|Struct/.test(error.name as string) &&
    !!(error.inner ?? error._original ?? error.issues ?? error.branch)
  );
}

/** Removes what a text may quote of a request, such as the query of a URL. */
export const withoutRequest = (text: string): string => text.replace(REQUEST_TEXT, '$1');
