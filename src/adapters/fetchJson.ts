import type { SideEffectContext } from '../actions/sideEffect.js';
import { assertFunction } from '../checks/check.js';
import { mistake } from '../checks/mistake.js';
import { isRecord } from '../checks/rules.js';
import { HttpError } from '../errors/HttpError.js';

export type QueryValue = string | number | boolean | null | undefined;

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
  query?: Record<string, QueryValue | readonly QueryValue[]> | undefined;
  /** Sent as a JSON body, by default with POST. */
  json?: unknown;
};

const isUrl = (value: unknown): value is JsonRequest['url'] =>
  typeof value === 'string' || (isRecord(value) && typeof value.href === 'string');

function addQuery(url: string, query: JsonRequest['query'] = {}): string {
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

function prepare(given: unknown): [url: string, init: RequestInit] {
  const request = (isUrl(given) ? { url: given } : Object(given)) as JsonRequest;
  const { url, query, json, ...init } = request;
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
  const headers = new Headers(init.headers);
  if (!headers.has('accept')) headers.set('accept', 'application/json');
  if (json !== undefined) {
    if (!headers.has('content-type')) headers.set('content-type', 'application/json');
    init.method ??= 'POST';
    init.body = JSON.stringify(json);
  }
  return [addQuery(typeof url === 'string' ? url : url.href, query), { ...init, headers }];
}

async function readReply(response: Response, label: string): Promise<unknown> {
  const { ok, status } = response;
  // `trim` also removes a byte-order mark, which not every `fetch` does.
  const text = (await response.text()).trim();
  let data: unknown;
  try {
    data = text ? JSON.parse(text) : undefined;
  } catch (cause) {
    data = text;
    if (ok) {
      const type = response.headers.get('content-type') ?? 'no content type';
      const error = new Error(`${label} gave a reply that is not JSON (${type})`);
      throw Object.assign(error, { status, data, cause });
    }
  }
  if (!ok) throw new HttpError(`${label} failed with status ${status}`, status, data);
  return data;
}

/**
 * Makes a side effect that fetches JSON. An empty reply gives `undefined`, and one that is not 2xx
 * fails with an `HttpError`. The result is `unknown` until you name or validate it.
 *
 * @example
 * createAsyncAction('search', fetchJson<Bird[], string>((q) => ({ url: '/birds', query: { q } })));
 */
export function fetchJson<Result = unknown, Params = void, State = unknown, Extra = unknown>(
  describe: (
    params: Params,
    context: SideEffectContext<State, Extra>,
  ) => JsonRequest | JsonRequest['url'],
): (params: Params, context: SideEffectContext<State, Extra>) => Promise<Result> {
  assertFunction(describe, 'the argument of fetchJson');
  return async (params, context) => {
    const [url, init] = prepare(describe(params, context));
    const response = await fetch(url, { ...init, signal: context.signal });
    // The message is stored, so it leaves out the query and user info, where credentials may be.
    const label = `${init.method ?? 'GET'} ${url.replace(/\?.*/s, '').replace(/\/\/[^/]*@/, '//')}`;
    return (await readReply(response, label)) as Result;
  };
}
