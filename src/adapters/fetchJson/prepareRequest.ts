// Turns what the app described into the arguments of `fetch`, and refuses what cannot be sent.
import { mistake, tagOf } from '../../checks/check.js';
import { isRecord } from '../../checks/rules.js';
import { guarded } from '../../checks/untrusted.js';

/** Taken from the platform's `fetch`, so that neither the DOM's types nor Node's are required. */
export type FetchInit = typeof globalThis extends {
  fetch: (url: never, init?: infer Init) => unknown;
}
  ? Init
  : object;

/** A request for `fetchJson`. Any other field goes to `fetch`. */
export type JsonRequest = Omit<NonNullable<FetchInit>, 'signal'> & {
  url: string | { href: string };
  /** Encoded and added to the URL. An array repeats its name; `null` and `undefined` are left out. */
  query?: Query | undefined;
  /** Sent as a JSON body, by default with POST. */
  json?: unknown;
};

export type QueryValue = string | number | boolean | null | undefined;

export type Query = Record<string, QueryValue | readonly QueryValue[]>;

/** What goes to `fetch`. */
export interface PreparedRequest {
  url: string;
  /** Goes in place of the URL, where the app made one. */
  request?: Request;
  init: RequestInit & { headers: Headers };
}

export const isUrl = (value: unknown): value is JsonRequest['url'] =>
  typeof value === 'string' || (isRecord(value) && typeof value.href === 'string');

export const hrefOf = (url: JsonRequest['url']): string =>
  typeof url === 'string' ? url : url.href;

export function prepareRequest(given: unknown, baseUrl: string | undefined): PreparedRequest {
  if (isFetchRequest(given)) return fromRequest(given);
  const { url, query, json, ...init } = (
    isUrl(given) ? { url: given } : Object(given)
  ) as JsonRequest;
  if (!isUrl(url)) {
    throw mistake('the URL of fetchJson', 'a string or a URL', url, 'Return a URL or { url }');
  }
  if ('signal' in init) {
    throw mistake(
      '"signal"',
      'left out',
      init.signal,
      'Pass it to the call: x(params, { signal })',
    );
  }
  const headers = toHeaders(init.headers);
  if (json !== undefined) {
    if (init.body) throw mistake('"body"', 'left out beside "json"', Object(init.body), 'Give one');
    if (!headers.has('content-type')) headers.set('content-type', 'application/json');
    init.method ??= 'POST';
    init.body = jsonBody(json);
  }
  // `fetch` turns "post" into "POST", but leaves "patch" as it is.
  init.method &&= init.method.toUpperCase();
  return { url: addQuery(joinUrl(baseUrl, hrefOf(url)), query), init: { ...init, headers } };
}

const isFetchRequest = (value: unknown): value is Request => isRecord(value) && 'clone' in value;

/** A clone, because a retry may be given the same one, and a body can be read once. */
function fromRequest(request: Request): PreparedRequest {
  const { url, method, headers, referrer, referrerPolicy } = request;
  const init = {
    method: method.toUpperCase(),
    headers: toHeaders(headers),
    referrer,
    referrerPolicy,
  };
  return { url, request: request.clone(), init };
}

const ABSOLUTE = /^([a-z][a-z\d+.-]*:)?\/\//i;

/** Keeps the base's path, which `new URL(path, base)` would drop. */
function joinUrl(baseUrl: string | undefined, url: string): string {
  if (baseUrl === undefined || ABSOLUTE.test(url)) return url;
  if (!url || url.startsWith('?')) return baseUrl + url;
  return `${baseUrl.replace(/\/$/, '')}/${url.replace(/^\//, '')}`;
}

function addQuery(url: string, query: Query = {}): string {
  if (!isRecord(query) || Symbol.iterator in query) {
    throw mistake('"query"', 'a plain object', query, 'Write { name: value }');
  }
  const search = new URLSearchParams();
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values].flat()) {
      if (value === null || value === undefined) continue;
      if (Object(value) === value) {
        throw mistake(`query value "${name}"`, 'text, a number or a boolean', value, 'Convert it');
      }
      search.append(name, String(value));
    }
  }
  const text = search.toString();
  // A fragment is never sent, and would swallow the query.
  const [base = ''] = url.split('#');
  return text ? `${base}${base.includes('?') ? '&' : '?'}${text}` : base;
}

/** `JSON.stringify` makes `{}` of these, without a word. */
const NOT_JSON =
  /^\[object (FormData|URLSearchParams|Blob|File|FileList|ArrayBuffer|ReadableStream|Map|Set|Promise)]$/;

/** React Native's `FormData` has no tag, but has `getParts`. */
const isNotJson = (value: unknown): boolean =>
  isRecord(value) && (NOT_JSON.test(tagOf(value)) || typeof value.getParts === 'function');

function refuseAsJson(value: unknown): never {
  throw mistake('"json"', 'JSON throughout', value, 'Convert it, or send it as "body"');
}

function jsonBody(json: unknown): string {
  if (ArrayBuffer.isView(json) && !('toJSON' in json)) refuseAsJson(json);
  const text = JSON.stringify(json, (_, value: unknown) =>
    isNotJson(value) ? refuseAsJson(value) : value,
  ) as string | undefined;
  return text ?? refuseAsJson(json);
}

/** A new `Headers`. The platform's own complaint would quote the value, which may be a token. */
export function toHeaders(given: unknown): Headers {
  // React Native's `Headers` takes an array of pairs, but no other iterable.
  const init = Symbol.iterator in Object(given) ? Array.from(given as Iterable<unknown>) : given;
  const headers = guarded(() => new Headers((init ?? undefined) as HeadersInit | undefined));
  if (headers) return headers;
  const fix = 'Look for a line break, a space in a name, or a character outside Latin-1';
  throw mistake('"headers"', 'valid names and values', Object(given), fix);
}
