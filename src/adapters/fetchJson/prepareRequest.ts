import { mistake } from '../../checks/mistake.js';
import { isRecord } from '../../checks/rules.js';
import { addQuery, type Query } from './addQuery.js';
import { joinUrl } from './baseUrl.js';
import { toHeaders } from './headers.js';
import { jsonBody } from './jsonBody.js';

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

const isFetchRequest = (value: unknown): value is Request => isRecord(value) && 'clone' in value;

/** `fetch` does this for some methods, and PATCH is not among them. */
const upperCase = (method: string): string => method.toUpperCase();

/** A clone, because a retry may be given the same one, and a body can be read once. */
function fromRequest(request: Request): PreparedRequest {
  const { url, method, headers, referrer, referrerPolicy } = request;
  const init = { method: upperCase(method), headers: toHeaders(headers), referrer, referrerPolicy };
  return { url, request: request.clone(), init };
}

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
  init.method &&= upperCase(init.method);
  return { url: addQuery(joinUrl(baseUrl, hrefOf(url)), query), init: { ...init, headers } };
}
