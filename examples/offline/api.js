// The notes API. It takes a Request and gives a Response.
import { setTimeout as sleep } from 'node:timers/promises';
import { handleWrite } from './handleWrite.js';

/** Long enough to see a note being sent, and to reload meanwhile. */
const TIME_TO_SAVE = 600;

/** A real server finds the user from the session's cookie. */
const USER = 'guest';

const notes = [];

async function addNote(request) {
  const { id, text, writtenAt } = (await request.json().catch(() => undefined)) ?? {};
  await sleep(TIME_TO_SAVE);
  if (typeof id !== 'string' || typeof text !== 'string' || !Number.isFinite(writtenAt))
    return { status: 400, body: { message: 'Send { id, text, writtenAt }' } };
  if (request.headers.get('X-Refuse') === 'true')
    return { status: 422, body: { message: 'The server refused this note' } };
  notes.push({ id, text, writtenAt });
  return { status: 201, body: notes.at(-1) };
}

export const answerApi = (request) =>
  request.method === 'POST' ? handleWrite(request, USER, addNote) : Response.json(notes);
