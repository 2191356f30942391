// An engine runs one scenario afresh, in its own process or page, and gives the figure.
import { execFileSync } from 'node:child_process';
import { buildSync } from 'esbuild';
import { launchChromium } from '../scripts/chromium.js';

export function startNode() {
  return {
    name: `Node ${process.version}`,
    run(scenario, args, mode) {
      const script = `import { SCENARIOS } from './bench/scenarios.js';
        console.log(await SCENARIOS.${scenario}(...${JSON.stringify(args)}))`;
      const flags = ['--expose-gc', '--input-type=module', '--eval', script];
      const env = { ...process.env, NODE_ENV: mode, FORCE_COLOR: '0' };
      return Number(execFileSync(process.execPath, flags, { env, encoding: 'utf8' }));
    },
    stop() {},
  };
}

function bundle(mode) {
  const { outputFiles } = buildSync({
    entryPoints: ['bench/scenarios.js'],
    bundle: true,
    globalName: 'bench',
    write: false,
    define: { 'process.env.NODE_ENV': `"${mode}"` },
  });
  return outputFiles[0].text;
}

export async function startChromium() {
  const browser = await launchChromium();
  const bundles = {};
  return {
    name: `Chromium ${browser.version()}`,
    async run(scenario, args, mode) {
      const page = await browser.newPage();
      await page.addScriptTag({ content: (bundles[mode] ??= bundle(mode)) });
      const figure = await page.evaluate(`bench.SCENARIOS.${scenario}(...${JSON.stringify(args)})`);
      await page.close();
      return figure;
    },
    stop: () => browser.close(),
  };
}
