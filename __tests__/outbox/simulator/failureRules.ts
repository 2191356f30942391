// Only a write's own fault refuses it: the rules on which failure is tried again, and when.
import { mayGetExtraAttempt, mayHaveDroppedReply } from './exceptions';
import { isBefore } from './history';
import { BEHAVIOURS } from './platform/server';

const HOUR = 3_600_000;
const DEFAULT_TIMEOUT = 60_000;

const isAnswer = (pattern) => (request) =>
  request.outcome === 'answered' && pattern.test(request.behaviour);

const isRefusal = isAnswer(/422|501/);
const isServerError = isAnswer(/500|409/);
const isConflict = isAnswer(/409$/);
const isPortal = isAnswer(/portal/);

export const retryAfterOf = ({ outcome, behaviour }) =>
  outcome === 'answered' ? (BEHAVIOURS[behaviour].headers['retry-after'] ?? 0) * 1000 : 0;

/** Whether the write may be refused after this request. */
function mayRefuse(request) {
  const { write, until } = request;
  const soFar = write.requests.filter(({ from }) => from <= request.from);
  if (isPortal(request)) return until - soFar.find(isPortal).until >= HOUR - 1000;
  if (!isServerError(request)) return isRefusal(request);
  // Nothing with its key can be running yet, so the conflict is the write's own.
  if (isConflict(request) && soFar.length === 1 && request.page === write.maker) return true;
  const errors = soFar.filter(isServerError);
  return errors.length >= 5 && until - errors[0].from >= 30_000;
}

/** A page has heard `failed`. */
export function checkRefusal(history, page, write) {
  if (!write.requests.some(mayRefuse))
    history.fail("only a write's own fault refuses it", `${write.name} has not deserved it`);
}

/** The attempts of the same call, which ends with a refusal or a change of user. */
const earlierAttempts = ({ write, page }) =>
  write.requests.filter(
    ({ page: sender, begun }) =>
      sender === page &&
      isBefore(page.loggedIn, begun) &&
      ![...write.refusals, ...write.retries].some((moment) => isBefore(begun, moment)),
  );

/** A request begins, and is not yet among its write's. */
export function checkRetry(history, request) {
  const { write, from } = request;
  const earlier = earlierAttempts(request);
  const last = earlier.at(-1);
  request.timeout = DEFAULT_TIMEOUT * 2 ** earlier.filter(({ hasTimedOut }) => hasTimedOut).length;
  if (!last || mayHaveDroppedReply(history, last)) return;
  if (isRefusal(last))
    history.fail('a refused write is not sent again', `the server ${last.behaviour}`);
  if (earlier.filter(isServerError).length >= 5 && mayRefuse(last) && !mayGetExtraAttempt(last))
    history.fail('a 500 gets five attempts', `${write.name} gets more`);
  if (from < last.until + retryAfterOf(last) - 1 && !(history.flushedAt >= last.from))
    history.fail('Retry-After is obeyed', `${write.name} is sent after ${from - last.until} ms`);
}

/** A request has ended. */
export function checkAnswer(history, request) {
  const { outcome, from, until, timeout, write } = request;
  request.hasTimedOut = outcome === 'aborted' && request.reason?.name === 'TimeoutError';
  if (request.hasTimedOut && until - from < Math.min(timeout, HOUR / 4) - 1000)
    history.fail('a timeout doubles', `${write.name} gets only ${Math.round(until - from)} ms`);
}
