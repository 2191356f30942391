// The network and the server, behind each page's `fetch`.

const answer = (status, headers = {}) => ({ status, headers, text: '{}' });
const ACCEPTS = { ...answer(200), accepts: true };

/** What the server may do with a request. Without a `status`, the connection fails. */
export const BEHAVIOURS = {
  'accepts it': ACCEPTS,
  'takes 3 s': { ...ACCEPTS, time: 3000 },
  'takes 20 s': { ...ACCEPTS, time: 20_000 },
  'takes 90 s': { ...ACCEPTS, time: 90_000 },
  'cannot be reached': {},
  'loses its reply': { accepts: true },
  'answers 422': answer(422),
  'answers 401': answer(401),
  'answers 500': answer(500),
  'answers 501': answer(501),
  'answers 503': answer(503),
  'answers 511': answer(511),
  'answers 522': answer(522),
  'answers 409': answer(409),
  'answers 409 with Retry-After': answer(409, { 'retry-after': '2' }),
  'answers 429 with Retry-After': answer(429, { 'retry-after': '45' }),
  'is hidden by a portal': {
    ...answer(200, { 'content-type': 'text/html' }),
    text: '<!doctype html><html><body>Log in to our Wi-Fi</body></html>',
  },
};

/** `listener` hears of each request as it begins, is accepted, and ends for its page. */
export function createServer(loop, listener) {
  const server = {
    isOnline: true,
    /** Each is `{ behaviour, count, note? }`. */
    planned: [],
    fetchFor,
  };

  function behaviourFor({ note }) {
    if (!server.isOnline) return 'cannot be reached';
    const plan = server.planned.find((each) => each.count && (each.note ?? note) === note);
    if (plan) plan.count--;
    return plan?.behaviour ?? 'accepts it';
  }

  function fetchFor(page) {
    return (url, { body, signal }) =>
      new Promise((resolve, reject) => {
        const sent = JSON.parse(body);
        const behaviour = behaviourFor(sent);
        const { accepts, status, headers, text, time = 0 } = BEHAVIOURS[behaviour];
        const request = { page, sent, behaviour, from: loop.now, until: Infinity };

        function end(outcome) {
          if (request.outcome) return false;
          Object.assign(request, { outcome, until: loop.now });
          listener.onRequestEnd(request);
          return true;
        }

        function reply() {
          if (!end(status ? 'answered' : 'failed')) return;
          if (!status) return reject(new TypeError('Failed to fetch'));
          const result = accepts ? JSON.stringify({ saved: sent.key }) : text;
          const all = { 'content-type': 'application/json', ...headers };
          const get = (name) => all[name.toLowerCase()] ?? null;
          resolve({ ok: status < 300, status, headers: { get }, text: async () => result });
        }

        listener.onRequest(request);
        signal.addEventListener('abort', () => {
          request.reason = signal.reason;
          if (end('aborted')) reject(signal.reason);
        });
        page.cleanUps.push(() => end('closed'));
        loop.at(loop.now + time + loop.hop() * 3, () => {
          // A long upload that is cut off never arrives.
          if (time && request.outcome) return;
          if (accepts) listener.onAccepted(request);
          page.queueTask('network', reply, loop.hop() * 3);
        });
      });
  }

  return server;
}
