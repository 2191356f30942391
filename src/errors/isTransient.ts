// Judges a failure: was it the network, the server or the app, and may another attempt succeed?
import { guarded } from '../checks/untrusted.js';
import {
  causeOf,
  httpStatusOf,
  isCancellation,
  isNetworkFailure,
  isThrottled,
  showsWebPage,
  type ClientError,
} from './clients.js';

/**
 * What went wrong outside the app: the network, a server that replied with this status, or a web
 * page in place of JSON, as from a hotel's portal or a log-in proxy.
 */
export type Fault = 'network' | 'webPage' | number;

const TRANSIENT_FAULTS: (Fault | undefined)[] = ['network', 408, 425, 429, 500, 502, 503, 504];

const MAX_CAUSES = 10;

function findFault(error: ClientError, causesLeft: number): Fault | undefined {
  if (isCancellation(error)) return undefined;
  if (isThrottled(error)) return 429;
  const status = httpStatusOf(error) ?? 0;
  // If the connection broke in mid-reply, only a status of 400 or more still counts.
  if (status < 400 && isNetworkFailure(error)) return 'network';
  if (status >= 300) return status;
  if (showsWebPage(error)) return 'webPage';
  const cause = causeOf(error);
  return cause && causesLeft ? findFault(cause as ClientError, causesLeft - 1) : undefined;
}

/** Gives `undefined` for a bug, a cancellation or a validator's refusal. Never throws. */
export function faultOf(error: unknown): Fault | undefined {
  return guarded(() => findFault(error as ClientError, MAX_CAUSES));
}

/**
 * Whether another attempt may succeed: after a network failure, a timeout, or the status 408, 425,
 * 429, 500, 502, 503 or 504. It knows `fetch` and the common HTTP clients, and looks through causes.
 *
 * @example
 * createAsyncAction('save', api.save, { retry: { retries: 3, when: isTransient } });
 */
export function isTransient(error: unknown): boolean {
  return TRANSIENT_FAULTS.includes(faultOf(error));
}
