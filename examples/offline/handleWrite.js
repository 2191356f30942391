// The server's half of an outbox: it saves each write once, and only as the user who made it.

// A real server keeps both in its database, and stores a reply in the same transaction as its change.
const replies = new Map();
const running = new Set();

const refuse = (status, message, headers) => Response.json({ message }, { status, headers });

/** `user` is the id of the session's user. `save` makes the change, and gives `{ status, body }`. */
export async function handleWrite(request, user, save) {
  // The outbox keeps a write that gets 401, and sends it again when its owner is back.
  if (!user || request.headers.get('X-Owner') !== user) return refuse(401, 'Log in as its owner');
  if (!request.headers.get('Idempotency-Key')) return refuse(400, 'Send an Idempotency-Key');

  const key = JSON.stringify([user, request.headers.get('Idempotency-Key')]);
  if (running.has(key)) return refuse(409, 'It is still being saved', { 'Retry-After': '2' });

  running.add(key);
  try {
    const reply = replies.get(key) ?? (await save(request));
    // A refusal is not kept, because a retry of that write comes with the same key.
    if (reply.status < 300) replies.set(key, reply);
    const { status, body } = reply;
    return body === undefined ? new Response(null, { status }) : Response.json(body, { status });
  } finally {
    running.delete(key);
  }
}
