import { guarded } from '../checks/untrusted.js';
import { httpStatusOf } from './httpStatusOf.js';

const TRANSIENT_FAULTS: unknown[] = ['network', 408, 425, 429, 500, 502, 503, 504];

/** Of Node, its `fetch` and axios. */
const NETWORK_CODE =
  /^(ECONN(REFUSED|RESET|ABORTED)|ETIMEDOUT|EPIPE|ENOTFOUND|EAI_AGAIN|E(HOST|NET)(UNREACH|DOWN)|UND_ERR_(SOCKET|\w+_TIMEOUT)|ERR_NETWORK|ERR_STREAM_PREMATURE_CLOSE)$/;

/** In browsers and React Native, only the message tells a failed `fetch` from a bug. */
const NETWORK_MESSAGE =
  /^(Failed to fetch|Load failed|network error|Network request (failed|timed out)|NetworkError when attempting to fetch resource\.|The (Internet connection appears to be offline|network connection was lost)\.|fetch failed)( \(.*\))?$/;

const MAX_CAUSES = 10;

type Thrown = Record<string, unknown>;

function isNetworkFailure({ name, message, code, cause, crossDomain }: Thrown): boolean {
  // Node says "fetch failed" of a bad port or certificate too, so its cause decides.
  const isFromFetch = name === 'TypeError' && !cause && NETWORK_MESSAGE.test(String(message));
  // `crossDomain` is how superagent says it in a browser.
  return isFromFetch || NETWORK_CODE.test(String(code)) || crossDomain === true;
}

/** What went wrong outside the app: the network, or a server that replied with this status. */
export type Fault = 'network' | number;

function findFault(thrown: unknown, causesLeft: number): Fault | undefined {
  const error = Object(thrown) as Thrown;
  if (error.name === 'AbortError' || error.name === 'CanceledError') return undefined;
  const status = httpStatusOf(error);
  if (status && status >= 300) return status;
  if (error.name === 'TimeoutError' || isNetworkFailure(error)) return 'network';
  const cause = error.networkError ?? error.cause;
  return cause && causesLeft > 0 ? findFault(cause, causesLeft - 1) : undefined;
}

/** Gives `undefined` for a bug, a cancellation or a validator's refusal. Never throws. */
export function faultOf(error: unknown): Fault | undefined {
  return guarded(() => findFault(error, MAX_CAUSES));
}

/**
 * Whether another attempt may succeed: after a network failure, a `TimeoutError`, or the status
 * 408, 425, 429, 500, 502, 503 or 504.
 *
 * @example
 * createAsyncAction('save', api.save, { retry: { retries: 3, when: isTransient } });
 */
export function isTransient(error: unknown): boolean {
  return TRANSIENT_FAULTS.includes(faultOf(error));
}
