import { guarded } from '../checks/untrusted.js';
import { httpStatusOf } from './httpStatusOf.js';

const STATUSES = [408, 425, 429, 500, 502, 503, 504];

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

function judge(thrown: unknown, causesLeft: number): boolean {
  const error = Object(thrown) as Thrown;
  if (error.name === 'AbortError' || error.name === 'CanceledError') return false;
  if (error.name === 'TimeoutError' || isNetworkFailure(error)) return true;
  const status = httpStatusOf(error);
  if (status && status >= 300) return STATUSES.includes(status);
  const cause = error.networkError ?? error.cause;
  return !!cause && causesLeft > 0 && judge(cause, causesLeft - 1);
}

/**
 * Whether another attempt may succeed: after a network failure, a `TimeoutError`, or the status
 * 408, 425, 429, 500, 502, 503 or 504.
 *
 * @example
 * createAsyncAction('save', api.save, { retry: { retries: 3, when: isTransient } });
 */
export function isTransient(error: unknown): boolean {
  return guarded(() => judge(error, MAX_CAUSES)) ?? false;
}
