import type { Definition } from '../../actions/link.js';
import type { SideEffectContext } from '../../actions/sideEffect.js';
import { assertFunction, checkOptions, mistake } from '../../checks/check.js';
import { A_FUNCTION } from '../../checks/rules.js';
import { HttpError } from '../../errors/HttpError.js';
import { withoutRequest } from '../../errors/secrets.js';
import { andThen } from '../andThen.js';
import {
  addDefaultHeaders,
  addLayer,
  type DefaultsLayer,
  type FetchJsonDefaults,
} from './fetchDefaults.js';
import { prepareRequest, type JsonRequest, type PreparedRequest } from './prepareRequest.js';

/** The platform's `Response`. */
export type FetchResponse = typeof globalThis extends {
  fetch: (url: never) => Promise<infer Reply>;
}
  ? Reply
  : unknown;

export interface FetchJsonOptions<Result> {
  /** Makes the result of a 2xx reply, whose body is already read. */
  select?(this: void, data: unknown, response: FetchResponse): Result | PromiseLike<Result>;
}

export interface FetchJson<DefaultState = unknown, DefaultExtra = unknown> {
  <Result = unknown, Params = void, State = DefaultState, Extra = DefaultExtra>(
    describe: (
      params: Params,
      context: SideEffectContext<State, Extra>,
    ) => JsonRequest | JsonRequest['url'],
    options?: FetchJsonOptions<Result>,
  ): (params: Params, context: SideEffectContext<State, Extra>) => Promise<Result>;

  /**
   * The same function, with a base URL or default headers.
   *
   * @example
   * const fetchApi = fetchJson.withDefaults({ baseUrl: '/api', headers: () => ({ authorization }) });
   */
  withDefaults<State = DefaultState, Extra = DefaultExtra>(
    defaults: FetchJsonDefaults<State, Extra>,
  ): FetchJson<State, Extra>;
}

/** As Node, Chromium, Firefox and Safari put it. */
const URL_REFUSAL =
  /parse URL|not a valid URL|URL is not valid|url (that includes|with embedded) credentials/i;

async function send(prepared: PreparedRequest, signal: AbortSignal): Promise<Response> {
  const { url, request, init } = prepared;
  if (request && 'any' in AbortSignal) signal = AbortSignal.any([signal, request.signal]);
  try {
    return await fetch(request ?? url, { ...init, signal });
  } catch (error) {
    if (!URL_REFUSAL.test(String((error as Partial<Error> | undefined)?.message))) throw error;
  }
  // The platform's complaint quotes the whole URL, and a broken one has no sure end to its password.
  const shown = url.replace(/\/\/.*@/s, '//').replace(/\?.*/s, '');
  const fix = 'Outside a browser it must be absolute, and credentials belong in a header';
  throw mistake('the URL of fetchJson', 'one that fetch accepts', shown, fix);
}

function createFactory(layers: DefaultsLayer[]): object {
  function create(
    describe: (params: unknown, context: SideEffectContext) => unknown,
    options: FetchJsonOptions<unknown> = {},
  ): Definition['sideEffect'] {
    assertFunction(describe, 'the argument of fetchJson');
    checkOptions(options, { select: A_FUNCTION }, 'fetchJson');
    return async (params, context) => {
      const prepared = prepareRequest(describe(params, context), layers[0]?.baseUrl);
      const filled = addDefaultHeaders(prepared, layers, context);
      const response = (await andThen(filled, () => send(prepared, context.signal))) as Response;
      const label = withoutRequest(
        `${prepared.init.method ?? 'GET'} ${prepared.url.replace(/\?.*/s, '')}`,
      );
      const data = await readReply(response, label);
      return options.select ? options.select(data, response) : data;
    };
  }

  const withDefaults = (given: FetchJsonDefaults): object => createFactory(addLayer(layers, given));
  return Object.assign(create, { withDefaults });
}

/**
 * Makes a side effect that fetches JSON. An empty reply gives `undefined`, and one that is not 2xx
 * fails with an `HttpError`. The result is `unknown` until you name or validate it.
 *
 * @example
 * createAsyncAction('search', fetchJson<Bird[], string>((q) => ({ url: '/birds', query: { q } })));
 */
export const fetchJson = /* @__PURE__ */ createFactory([]) as FetchJson;

async function readReply(response: Response, label: string): Promise<unknown> {
  const { ok, status, headers } = response;
  // `trim` also removes a byte-order mark, which not every `fetch` does.
  const text = (await response.text()).trim();
  let data: unknown;
  try {
    data = text ? JSON.parse(text) : undefined;
  } catch (cause) {
    data = text;
    if (ok) {
      const type = headers.get('content-type') ?? 'no content type';
      const error = new Error(`${label} gave a reply that is not JSON (${type})`);
      throw Object.assign(error, { status, data, cause });
    }
  }
  if (!ok) throw new HttpError(`${label} failed with status ${status}`, status, data, headers);
  return data;
}
