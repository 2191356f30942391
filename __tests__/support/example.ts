import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { ROOT } from './node';

/** Starts an example's server on a free port. */
export async function serveExample(name) {
  const env = { ...process.env, PORT: '0' };
  const server = spawn(process.execPath, [`examples/${name}/serve.js`], { cwd: ROOT, env });
  const [origin] = `${await once(server.stdout, 'data')}`.match(/http\S+/);
  return { server, origin };
}
