import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from './node';
import { isStopwatch } from './stopwatch';

/** Starts an example's server on a free port. */
export async function serveExample(name) {
  const env = { ...process.env, PORT: '0' };
  const server = spawn(process.execPath, [`examples/${name}/serve.js`], { cwd: ROOT, env });
  const [origin] = `${await once(server.stdout, 'data')}`.match(/http\S+/);
  return { server, origin };
}

/**
 * Collects the uncaught errors, logged errors and warnings of a browser context's pages.
 * The browser itself logs each refusal, so those with `expectedStatus` are left out.
 */
export function collectComplaints(context, expectedStatus) {
  const complaints = [];
  context.on('weberror', (event) => complaints.push(event.error().message));
  context.on('console', (message) => {
    const text = message.text();
    const isExpected = text.includes(`status of ${expectedStatus}`) || isStopwatch(text);
    if (/error|warning/.test(message.type()) && !isExpected) complaints.push(text);
  });
  return complaints;
}
