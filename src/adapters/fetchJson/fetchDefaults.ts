// `fetchJson.withDefaults`: a base URL, and headers that go to its origin and nowhere else.
import type { SideEffectContext } from '../../actions/sideEffect.js';
import { checkOptions } from '../../checks/check.js';
import { isRecord, type Rule } from '../../checks/rules.js';
import { andThen } from '../andThen.js';
import {
  hrefOf,
  isUrl,
  toHeaders,
  type JsonRequest,
  type PreparedRequest,
} from './prepareRequest.js';

/** In a record, a header whose value is `null` or `undefined` is left out. */
export type DefaultHeaders =
  Record<string, string | null | undefined> | Iterable<readonly string[]> | undefined;

export interface FetchJsonDefaults<State = unknown, Extra = unknown> {
  /** Goes before each URL that is not absolute. */
  baseUrl?: JsonRequest['url'] | undefined;
  /** Sent only to the origin of `baseUrl`, if there is one. A function runs for each request. */
  headers?:
    | DefaultHeaders
    | ((context: SideEffectContext<State, Extra>) => DefaultHeaders | PromiseLike<DefaultHeaders>);
}

/** The defaults of one `withDefaults`, with the base URL that held for it. */
export interface DefaultsLayer {
  baseUrl: string | undefined;
  headers: FetchJsonDefaults['headers'];
}

const RULES: Record<keyof FetchJsonDefaults, Rule> = {
  baseUrl: (value) => (isUrl(value) && !/[?#]/.test(hrefOf(value))) || 'a URL without a query',
  headers: (value) => Object(value) === value || 'an object or a function',
};

/** The newest layer comes first. An earlier layer that has no base URL gets the new one's. */
export function addLayer(layers: DefaultsLayer[], given: FetchJsonDefaults): DefaultsLayer[] {
  checkOptions(given, RULES, 'fetchJson.withDefaults');
  const baseUrl = given.baseUrl === undefined ? layers[0]?.baseUrl : hrefOf(given.baseUrl);
  const earlier = layers.map((layer) => ({ ...layer, baseUrl: layer.baseUrl ?? baseUrl }));
  return [{ baseUrl, headers: given.headers }, ...earlier];
}

function withoutBlanks(headers: DefaultHeaders): unknown {
  if (!isRecord(headers) || Symbol.iterator in headers) return headers;
  return Object.entries(headers).filter(([, value]) => value !== undefined && value !== null);
}

/** Adds the default headers that a request lacks. Gives a promise if one of them is async. */
export function addDefaultHeaders(
  { url, init: { headers } }: PreparedRequest,
  layers: DefaultsLayer[],
  context: SideEffectContext,
): unknown {
  function fill(defaults: DefaultHeaders): void {
    toHeaders(withoutBlanks(defaults)).forEach((value, name) => {
      if (!headers.has(name)) headers.set(name, value);
    });
  }

  let filled: unknown;
  for (const { baseUrl, headers: given } of layers) {
    if (baseUrl !== undefined && originOf(baseUrl) !== originOf(url)) continue;
    filled = andThen(filled, () =>
      andThen(typeof given === 'function' ? given(context) : given, fill),
    );
  }
  return andThen(filled, () => fill({ accept: 'application/json' }));
}

/** Like a browser, this takes a backslash for a slash before the host. */
const SCHEME_AND_HOST = /^([a-z][a-z\d+.-]*:)?(?:[/\\]{2,}([^/?#]*))?/i;

function splitOrigin(url: string): (string | undefined)[] {
  // A browser skips these characters, so they could hide a host.
  const visible = url.replace(/^[\0- ]+|[\t\n\r]/g, '');
  return SCHEME_AND_HOST.exec(visible.toLowerCase())?.slice(1) ?? [];
}

/**
 * Reads the origin without `URL`, which is wrong or missing in React Native. User info counts as
 * part of the host, so a URL that two parsers could read differently matches no ordinary base.
 */
function originOf(url: string): string {
  const { document, location } = globalThis as Partial<typeof globalThis>;
  const [pageScheme = '', pageHost = ''] = splitOrigin(document?.baseURI ?? location?.href ?? '');
  const [ownScheme, ownHost] = splitOrigin(url);
  // "https:name", without slashes, is a host on some pages and a path on others. It matches no base.
  if (ownScheme && ownHost === undefined) return url;
  const origin = `${ownScheme ?? pageScheme}//${ownHost ?? pageHost}`;
  return origin.replace(/^(http:.*):80$|^(https:.*):443$/, '$1$2');
}
