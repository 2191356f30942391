import { createServer } from 'node:http';

const servers = [];

afterEach(() => {
  for (const server of servers.splice(0)) {
    server.closeAllConnections();
    server.close();
  }
});

/** Serves on loopback until the test ends, and gives the origin. */
export async function serve(handler) {
  const server = createServer(handler);
  servers.push(server);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  return `http://127.0.0.1:${server.address().port}`;
}

export function sendJson(response, body, status = 200) {
  response.writeHead(status, { 'content-type': 'application/json' });
  response.end(JSON.stringify(body));
}

/** Sends a status and the start of a body. Then the connection is cut, or left to stall. */
export function sendPart(response, status, ending) {
  response.writeHead(status, { 'content-type': 'application/json', 'content-length': 99 });
  response.write('{"a"', () => {
    if (ending === 'cut') response.socket.end();
  });
}
