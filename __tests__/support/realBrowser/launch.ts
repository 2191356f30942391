// A browser as a user has it: with a profile on the disk, tabs that are hidden and can be frozen, and
// the back/forward cache. Playwright keeps every page in view, and cannot drive a stock Firefox. So
// the two drivers beside this file offer the few of its methods that the tests use.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as chromium from './chromium';
import * as firefox from './firefox';

export const IS_FIREFOX = process.env.TEST_BROWSER === 'firefox';

/** Gives its `context`, and `kill`, which ends all of its processes with SIGKILL. */
export async function launchRealBrowser(profile) {
  const { prepare, env, drive } = IS_FIREFOX ? firefox : chromium;
  const [path, ...flags] = prepare(profile);
  const child = spawn(path, ['--headless', '--remote-debugging-port=0', ...flags], {
    env,
    // A process group of its own.
    detached: true,
    stdio: ['ignore', 'ignore', 'pipe', 'pipe', 'pipe'],
  });
  const hasExited = once(child, 'exit');

  const address = await new Promise((resolve, reject) => {
    let output = '';
    child.stderr.on('data', (chunk) => {
      const [, found] = /listening on (ws:\S+)\s/.exec((output += chunk)) ?? [];
      if (found) resolve(found);
    });
    hasExited.then(() => reject(new Error(`The browser did not start: ${output}`)), reject);
  });

  async function kill() {
    if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGKILL');
    await hasExited;
  }

  try {
    return { context: await drive(address), kill };
  } catch (error) {
    await kill();
    throw error;
  }
}
