// The server's half of an outbox: it saves each write once, however often that write arrives.
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

/** Long enough to see a note being sent, and to reload meanwhile. */
const REPLY_DELAY = 600;

export function createNotesApi() {
  const notesByKey = new Map();

  function addNote(headers, body) {
    const key = headers['idempotency-key'];
    if (notesByKey.has(key)) return [201, notesByKey.get(key)];
    const { id, text, writtenAt } = body ?? {};
    if (!key || typeof id !== 'string' || typeof text !== 'string' || !Number.isFinite(writtenAt))
      return [400, { message: 'Send an Idempotency-Key, and { id, text, writtenAt }' }];
    // The key of a refusal is not saved, because a retry comes with the same one.
    if (headers['x-refuse'] === 'true') return [422, { message: 'The server refused this note' }];
    notesByKey.set(key, { id, text, writtenAt });
    return [201, notesByKey.get(key)];
  }

  return async (request, response) => {
    const [status, reply] =
      request.method === 'POST'
        ? addNote(request.headers, await json(request).catch(() => undefined))
        : [200, [...notesByKey.values()]];
    await sleep(REPLY_DELAY);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(reply));
  };
}
