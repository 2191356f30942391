// How `ensureLoaded`, `withRecovery` and `useAsyncLoad` share a call that is already in flight.
import { MODES, type Mode } from '../actions/concurrency.js';
import { LINK } from '../actions/link.js';
import type { AsyncRequest } from '../actions/shapes.js';
import { newestIn } from './lanes.js';
import type { Call, Runtime, SentLink } from './runtime.js';

export const linkOf = (request: AsyncRequest): SentLink =>
  (request as unknown as { [LINK]: SentLink })[LINK];

/** The newest call in flight that a request could share: of its own action, and with its key. */
export function newestCallFor({ groups }: Runtime, request: AsyncRequest): Call | undefined {
  const { type, key } = request.meta.spud;
  const call = newestIn(groups.get(type)?.lanes.get(key));
  return call?.definition.identity === linkOf(request).definition.identity ? call : undefined;
}

/** Makes a request join the call in flight, if there is one, whatever its mode and `condition` say. */
export function sharingInFlight<Request extends AsyncRequest>(
  runtime: Runtime,
  request: Request,
): Request {
  if (!newestCallFor(runtime, request)) return request;
  const link = linkOf(request);
  const { options } = link.definition;
  const definition = { ...link.definition, options: { ...options, condition: undefined } };
  const mode: Mode = {
    ...MODES[options.concurrency ?? 'parallel'],
    delayed: 'join',
    waiting: 'join',
    running: 'join',
  };
  return { ...request, [LINK]: { ...link, definition, mode } };
}
