// A notes API on the example's `handleWrite`, for the outbox's guide and recipes.
import { buffer } from 'node:stream/consumers';
import { handleWrite } from '../../examples/offline/handleWrite';

export function createNotesServer() {
  const server = {
    /** Whose cookie the requests have. */
    user: 'user-7',
    /** Answers every write with this status, while it is set. */
    status: undefined,
    /** May hold a reply back, after its write is saved or its list is read. */
    beforeReply: () => {},
    notes: new Map(),
    /** Each write that has arrived. */
    requests: [],
    /** Each change that it has made, as "METHOD path text". */
    changes: [],
    handle,
  };

  function save({ method, url, headers }, bytes) {
    if (server.status) return { status: server.status, body: {} };
    const id = url.split('/')[2];
    if (url.startsWith('/photos')) {
      server.changes.push(`${method} ${url} ${bytes}`);
      return { status: 201, body: { id, url } };
    }
    const fields = method === 'DELETE' ? { text: '', isDeleted: true } : JSON.parse(bytes);
    const note = { id: id ?? `real-${server.notes.size}`, ...fields };
    const current = server.notes.get(note.id);
    if (headers['if-match'] && headers['if-match'] !== `"${current.version}"`) {
      return { status: 412, body: current };
    }
    note.revision = (current?.revision ?? 0) + 1;
    server.notes.set(note.id, note);
    server.changes.push(`${method} ${url} ${note.text}`);
    return { status: 200, body: note };
  }

  async function answerWrite(request) {
    const { url, headers } = request;
    const bytes = await buffer(request);
    server.requests.push({ url, key: headers['idempotency-key'] });
    // `handleWrite` keeps its replies for as long as the process lives, so each server has its own keys.
    const key = `${headers.host} ${headers['idempotency-key']}`;
    const asked = { headers: new Headers({ ...headers, 'idempotency-key': key }) };
    return handleWrite(asked, server.user, () => save(request, bytes));
  }

  async function handle(request, response) {
    const isRead = request.method === 'GET';
    const reply = isRead ? Response.json([...server.notes.values()]) : await answerWrite(request);
    await server.beforeReply(request);
    response.writeHead(reply.status, Object.fromEntries(reply.headers)).end(await reply.text());
  }

  return server;
}
