// A notes API on the example's `handleWrite`, for the outbox's guide and recipes.
import { buffer } from 'node:stream/consumers';
import { handleWrite } from '../../examples/offline/handleWrite';

export function createNotesServer() {
  const server = {
    /** Whose cookie the requests have. */
    user: 'user-7',
    /** Answers every write with this status, while it is set. */
    status: undefined,
    /** May hold a reply back, after its write is saved. */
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
    if (url === '/photos') {
      server.changes.push(`POST /photos ${bytes}`);
      return { status: 201, body: { url: '/photos/1' } };
    }
    const note = { id: url.split('/')[2] ?? `real-${server.notes.size}`, ...JSON.parse(bytes) };
    const current = server.notes.get(note.id);
    if (headers['if-match'] && headers['if-match'] !== `"${current.version}"`) {
      return { status: 412, body: current };
    }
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
    const reply = await handleWrite(asked, server.user, () => save(request, bytes));
    await server.beforeReply(request);
    return reply;
  }

  async function handle(request, response) {
    const isRead = request.method === 'GET';
    const reply = isRead ? Response.json([...server.notes.values()]) : await answerWrite(request);
    response.writeHead(reply.status, Object.fromEntries(reply.headers)).end(await reply.text());
  }

  return server;
}
