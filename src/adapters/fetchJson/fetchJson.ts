// `fetchJson`: makes a side effect that prepares a request, adds the defaults, and sends it.
import type { Definition } from '../../actions/link.js';
import type { SideEffectContext } from '../../actions/sideEffect.js';
import { assertFunction, checkOptions } from '../../checks/check.js';
import { A_FUNCTION } from '../../checks/rules.js';
import { isThenable } from '../../checks/untrusted.js';
import { exchange } from './exchange.js';
import {
  addDefaultHeaders,
  addLayer,
  type DefaultsLayer,
  type FetchJsonDefaults,
} from './fetchDefaults.js';
import { prepareRequest, type JsonRequest } from './prepareRequest.js';

/** The platform's `Response`. */
export type FetchResponse = typeof globalThis extends {
  fetch: (url: never) => Promise<infer Reply>;
}
  ? Reply
  : unknown;

export interface FetchJsonOptions<Result> {
  /** Turns a 2xx reply into the call's result. The response's body has already been read. */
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

function createFactory(layers: DefaultsLayer[]): object {
  function create(
    describe: (params: unknown, context: SideEffectContext) => unknown,
    options: FetchJsonOptions<unknown> = {},
  ): Definition['sideEffect'] {
    assertFunction(describe, 'the argument of fetchJson');
    checkOptions(options, { select: A_FUNCTION }, 'fetchJson');
    return async (params, context) => {
      const prepared = prepareRequest(describe(params, context), layers[0]?.baseUrl);
      const adding = addDefaultHeaders(prepared, layers, context);
      // With no async headers to wait for, the request leaves inside `dispatch`.
      if (isThenable(adding)) await adding;
      const { data, response } = await exchange(prepared, context);
      return options.select ? options.select(data, response) : data;
    };
  }

  const withDefaults = (given: FetchJsonDefaults): object => createFactory(addLayer(layers, given));
  return Object.assign(create, { withDefaults });
}

/**
 * Makes a side effect that fetches JSON. An empty reply gives `undefined`, and a status that is not
 * 2xx fails with an `HttpError`. The result is `unknown` until you give its type or validate it.
 *
 * @example
 * createAsyncAction('search', fetchJson<Bird[], string>((q) => ({ url: '/birds', query: { q } })));
 */
export const fetchJson = /* @__PURE__ */ createFactory([]) as FetchJson;
