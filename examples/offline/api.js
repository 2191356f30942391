// The notes API. It takes a Request and gives a Response.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { handleWrite } from './handleWrite.js';

/** Long enough to see a note being sent, and to reload meanwhile. */
const TIME_TO_SAVE = 600;

/** A real server finds the user from the session's cookie. */
const USER = 'guest';

/** Not SVG, which can hold a script. */
const PHOTO_TYPES = ['image/jpeg', 'image/png', 'image/webp', 'image/gif'];

const notes = [];
const photosByUrl = new Map();

const refusal = (status, message) => ({ status, body: { message } });

async function addNote(request) {
  // A body that is cut short throws here, so it is not taken for a bad note.
  const { id, text, writtenAt, photo } = Object.fromEntries(await request.formData());
  await sleep(TIME_TO_SAVE);
  if (typeof id !== 'string' || typeof text !== 'string' || !Number.isFinite(Number(writtenAt)))
    return refusal(400, 'Send id, text and writtenAt');
  if (photo && !PHOTO_TYPES.includes(photo.type)) return refusal(415, 'That file is not a photo');
  if (request.headers.get('X-Refuse') === 'true') return refusal(422, 'The server said no');

  const photoUrl = photo && `/api/photos/${randomUUID()}`;
  if (photo) photosByUrl.set(photoUrl, photo);
  notes.push({ id, text, writtenAt: Number(writtenAt), photoUrl });
  return { status: 201, body: notes.at(-1) };
}

export function answerApi(request) {
  const { pathname } = new URL(request.url);
  if (photosByUrl.has(pathname)) return new Response(photosByUrl.get(pathname));
  if (pathname !== '/api/notes') return new Response(null, { status: 404 });
  return request.method === 'POST' ? handleWrite(request, USER, addNote) : Response.json(notes);
}
