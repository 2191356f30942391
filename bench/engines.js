// An engine runs one scenario afresh, in its own process or page, and gives the figure.
import { execFileSync } from 'node:child_process';
import { launchChromium } from '../scripts/chromium.js';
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

async function startChromium() {
  const browser = await launchChromium();
  const pages = await servePages();
  return {
    name: `Chromium ${browser.version()}`,
    async run(job) {
      const page = await browser.newPage();
      const [figure] = await Promise.all([
        pages.run(job),
        page.goto(pages.url, { waitUntil: 'commit' }),
      ]);
      await page.close();
      return figure;
    },
    async stop() {
      await browser.close();
      pages.close();
    },
  };
}

export const ENGINES = { node: startNode, chromium: startChromium };
