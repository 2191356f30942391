import { EventEmitter, once } from 'node:events';
import { WebSocket } from 'ws';

/** Both browsers take numbered commands, and send events between the answers. Gives `send`. */
export async function connect(address, onEvent) {
  const socket = new WebSocket(address);
  const answers = new EventEmitter();
  let lastId = 0;

  socket.on('message', (data) => {
    const message = JSON.parse(data);
    if (message.id) answers.emit(String(message.id), message);
    else onEvent(message);
  });
  await once(socket, 'open');
  // A killed browser resets the connection.
  socket.on('error', () => {});

  return async function send(method, params = {}, sessionId = undefined) {
    const id = ++lastId;
    socket.send(JSON.stringify({ id, method, params, sessionId }));
    const [{ result, error, message }] = await once(answers, String(id));
    if (error) throw new Error(`${method}: ${message ?? error.message}`);
    return result;
  };
}
