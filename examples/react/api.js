// The page's API. A token lasts for a few requests, so that there is a session to recover.
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { BIRDS, sendJson } from '../birdApi.js';

const REQUESTS_FOR_A_TOKEN = 8;

/** The nightjar cannot be starred, so that there is a refusal to see. */
const SHY_BIRD = 3;

export function createNotebookApi() {
  const notes = new Map();
  const stars = new Map();
  let token = 0;
  let requestsLeft = 0;

  return async function answer(request, response) {
    const [, , resource, id] = request.url.split('/');
    const body = request.method === 'PUT' ? await json(request).catch(() => undefined) : undefined;
    await sleep(250);

    if (resource === 'session') {
      const isEnding = request.method === 'DELETE';
      requestsLeft = isEnding ? 0 : REQUESTS_FOR_A_TOKEN;
      return sendJson(response, 200, isEnding ? {} : { token: ++token });
    }
    if (request.headers.authorization !== `Bearer ${token}` || --requestsLeft < 0) {
      return sendJson(response, 401, { why: 'The session has expired' });
    }
    if (!id) {
      const birds = BIRDS.map((bird) => ({ ...bird, starred: stars.get(bird.id) ?? false }));
      return sendJson(response, 200, birds);
    }

    const bird = BIRDS.find((each) => each.id === Number(id));
    if (!bird) return sendJson(response, 404, { why: 'No such bird' });
    if (typeof body?.starred === 'boolean') {
      if (bird.id === SHY_BIRD) return sendJson(response, 403, { why: 'This bird is too shy' });
      stars.set(bird.id, body.starred);
    }
    if (typeof body?.note === 'string') notes.set(bird.id, body.note);
    sendJson(response, 200, { ...bird, note: notes.get(bird.id) ?? '' });
  };
}
