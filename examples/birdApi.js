// The HTTP API that the script and the plain page talk to. It is slow on purpose, so that there is a wait to see.
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

export const BIRDS = [
  ['Eurasian wren', 'Troglodytes troglodytes'],
  ['European robin', 'Erithacus rubecula'],
  ['European nightjar', 'Caprimulgus europaeus'],
  ['European goldfinch', 'Carduelis carduelis'],
  ['Eurasian jay', 'Garrulus glandarius'],
  ['Barn owl', 'Tyto alba'],
  ['Common kingfisher', 'Alcedo atthis'],
  ['Grey heron', 'Ardea cinerea'],
].map(([name, latin], index) => ({ id: index + 1, name, latin }));

const SHY_BIRD = 3;
const GUIDE_PAGES = 20;
const GUIDE_PAGE = 'Look and listen. '.repeat(60);

export function sendJson(response, status, body) {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

async function sendGuide(response) {
  response.writeHead(200, {
    'content-type': 'application/octet-stream',
    'content-length': GUIDE_PAGES * GUIDE_PAGE.length,
  });
  for (let page = 0; page < GUIDE_PAGES && !response.destroyed; page++) {
    response.write(GUIDE_PAGE);
    await sleep(120);
  }
  response.end();
}

/** Listens on loopback. `otherwise` gets each request that is not for the API. */
export async function startBirdApi({ port = 0, otherwise } = {}) {
  const sightings = new Map();
  let isShy = false;

  function addSighting(response, { id }) {
    // Every other report of this bird fails, so that there is something to retry.
    if (id === SHY_BIRD && (isShy = !isShy)) return sendJson(response, 503, { why: 'It flew off' });
    sightings.set(id, (sightings.get(id) ?? 0) + 1);
    sendJson(response, 200, { count: sightings.get(id) });
  }

  const server = createServer(async (request, response) => {
    const [path, search] = request.url.split('?');
    const [, root, resource, id] = path.split('/');
    if (root !== 'api' && otherwise) return otherwise(path, response);
    if (resource === 'guide') return sendGuide(response);

    await sleep(250);
    if (resource === 'birds' && !id) {
      const text = (new URLSearchParams(search).get('q') ?? '').trim().toLowerCase();
      const matches = ({ name, latin }) => `${name} ${latin}`.toLowerCase().includes(text);
      return sendJson(response, 200, BIRDS.filter(matches));
    }
    const bird = BIRDS.find((each) => each.id === Number(id));
    if (!bird) sendJson(response, 404, { why: 'No such bird' });
    else if (request.method === 'POST') addSighting(response, bird);
    else sendJson(response, 200, bird);
  });

  await new Promise((resolve, reject) =>
    server.on('error', reject).listen(port, '127.0.0.1', resolve),
  );
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
}
