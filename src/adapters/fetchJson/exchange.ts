// Sends a prepared request, and turns its reply into data or into an error that says what happened.
import type { SideEffectContext } from '../../actions/sideEffect.js';
import { mistake } from '../../checks/check.js';
import { ignore } from '../../checks/untrusted.js';
import { namesItsReason } from '../../errors/clients.js';
import { HttpError } from '../../errors/refusals.js';
import { withoutRequest } from '../../errors/serializeError.js';
import { attemptOf } from '../../middleware/attempt.js';
import { onAbort } from '../../middleware/signals.js';
import type { PreparedRequest } from './prepareRequest.js';

/** How long the body of a refusal may take. Its status is known, and matters more. */
const MAX_BODY_WAIT = 2000;

/** As Node, Chromium, Firefox, Safari and Bun put it. */
const URL_REFUSAL =
  /parse URL|not a valid URL|URL is (not |in)valid|url (that includes|with embedded) credentials/i;

export async function exchange(
  prepared: PreparedRequest,
  context: SideEffectContext,
): Promise<{ data: unknown; response: Response }> {
  const timeout = attemptOf(context)?.call.definition.options.timeout ?? Infinity;
  const deadline = Date.now() + timeout;
  const controller = new AbortController();
  const stopListening = abortWithAny([context.signal, prepared.request?.signal], controller);
  try {
    const response = await send(prepared, controller.signal);
    const { ok, status, headers } = response;
    const label = labelOf(prepared);
    if (ok) return { data: await readResult(response, label, controller.signal), response };
    // The body gets a quarter of the time that is left, so that `withRecovery` can still act.
    const wait = Math.min((deadline - Date.now()) / 4, MAX_BODY_WAIT);
    const data = await readRefusal(response, wait, controller);
    throw new HttpError(`${label} failed with status ${status}`, status, data, headers);
  } finally {
    stopListening();
  }
}

/** React Native has no `AbortSignal.any`. */
function abortWithAny(
  signals: (AbortSignal | undefined)[],
  controller: AbortController,
): () => void {
  const stops = signals.map((signal) => {
    const abort = (): void => controller.abort(signal?.reason);
    if (signal?.aborted) abort();
    return signal ? onAbort(signal, abort) : ignore;
  });
  return () => stops.forEach((stop) => stop());
}

function labelOf({ url, init }: PreparedRequest): string {
  return withoutRequest(`${init.method ?? 'GET'} ${url.replace(/\?.*/s, '')}`);
}

async function send(prepared: PreparedRequest, signal: AbortSignal): Promise<Response> {
  const { url, request, init } = prepared;
  try {
    return await fetch(request ?? url, { ...init, signal });
  } catch (error) {
    const isBadUrl = URL_REFUSAL.test(String((error as Partial<Error> | undefined)?.message));
    throw isBadUrl ? badUrlError(url) : error;
  }
}

/** In place of the platform's error, which quotes the whole URL, password and query included. */
function badUrlError(url: string): Error {
  const shown = url.replace(/\/\/.*@/s, '//').replace(/\?.*/s, '');
  const fix = 'Outside a browser it must be absolute, and credentials belong in a header';
  return mistake('the URL of fetchJson', 'one that fetch accepts', shown, fix);
}

/** The JSON of a 2xx reply. */
async function readResult(
  response: Response,
  label: string,
  signal: AbortSignal,
): Promise<unknown> {
  const wasUsed = response.bodyUsed;
  const text = await Promise.resolve(response.text()).catch((cause: unknown) => {
    if (signal.aborted) throw signal.reason ?? cause;
    if (wasUsed || namesItsReason(cause)) throw cause;
    // Any other error means a lost connection, whatever its name. Firefox even says "AbortError".
    const error = new TypeError(`${label} lost its connection before the reply was complete`);
    throw Object.assign(error, { code: 'ERR_NETWORK', cause });
  });
  try {
    return parse(text);
  } catch (cause) {
    const type = response.headers.get('content-type') ?? 'no content type';
    const error = new Error(`${label} gave a reply that is not JSON (${type})`);
    throw Object.assign(error, { status: response.status, data: text.trim(), cause });
  }
}

/** The JSON or text of a reply that is not 2xx, or `undefined` if its body is cut or stalls. */
async function readRefusal(
  response: Response,
  wait: number,
  controller: AbortController,
): Promise<unknown> {
  const reading = Promise.resolve(response.text());
  let timer: ReturnType<typeof setTimeout> | undefined;
  const text = await new Promise<string>((resolve) => {
    timer = setTimeout(() => {
      resolve('');
      controller.abort();
    }, wait);
    reading.then(resolve, () => resolve(''));
  });
  clearTimeout(timer);
  try {
    return parse(text);
  } catch {
    return text.trim();
  }
}

function parse(text: string): unknown {
  // `trim` also removes a byte-order mark, which not every `fetch` does.
  const json = text.trim();
  return json ? JSON.parse(json) : undefined;
}
