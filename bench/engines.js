// An engine runs one scenario afresh, in its own process or page, and gives the figure.
import { execFileSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { CHROMIUM_FLAGS, chromiumPath } from '../scripts/chromium.js';
import { findProgram } from '../scripts/findProgram.js';
import { launchFirefox } from './firefox.js';
import { servePages } from './pages.js';

function runInProcess(program, flags, { topic, scenario, args, mode }) {
  const script = `import { SCENARIOS } from './bench/topics/${topic}.js';
    console.log(await SCENARIOS.${scenario}(...${JSON.stringify(args)}))`;
  const env = { ...process.env, NODE_ENV: mode, FORCE_COLOR: '0' };
  return Number(execFileSync(program, [...flags, '--eval', script], { env, encoding: 'utf8' }));
}

function startNode() {
  return {
    name: `Node ${process.version}`,
    run: (job) => runInProcess(process.execPath, ['--expose-gc', '--input-type=module'], job),
    stop() {},
  };
}

const versionOf = (program) => execFileSync(program, ['--version'], { encoding: 'utf8' }).trim();

function startBun() {
  const bun = findProgram(['bun'], 'BUN_PATH');
  return {
    name: `Bun ${versionOf(bun)}`,
    run: (job) => runInProcess(bun, ['--no-install'], job),
    stop() {},
  };
}

async function startChromium() {
  // With a temporary profile, since a private window keeps IndexedDB in memory.
  const options = { executablePath: chromiumPath(), args: CHROMIUM_FLAGS };
  const context = await chromium.launchPersistentContext('', options);
  const pages = await servePages();
  return {
    name: `Chromium ${context.browser().version()}`,
    async run(job) {
      const page = await context.newPage();
      const [figure] = await Promise.all([
        pages.run(job),
        page.goto(pages.url, { waitUntil: 'commit' }),
      ]);
      await page.close();
      return figure;
    },
    async stop() {
      await context.close();
      pages.close();
    },
  };
}

/** Nothing drives Firefox: its one tab loads the page again after each job. */
async function startFirefox() {
  const path = findProgram(['firefox', 'firefox-esr'], 'FIREFOX_PATH');
  const name = versionOf(path);
  const pages = await servePages();
  const firefox = launchFirefox(path, `${pages.url}#again`);
  return {
    name,
    run: (job) => Promise.race([pages.run(job), firefox.crash]),
    async stop() {
      await firefox.close();
      pages.close();
    },
  };
}

export const ENGINES = {
  node: startNode,
  bun: startBun,
  chromium: startChromium,
  firefox: startFirefox,
};
