// A loopback server whose page runs one scenario and posts the figure back.
import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { buildSync } from 'esbuild';

// An isolated page gets the browser's finest clock.
const HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cache-Control': 'no-store',
};

const PAGE = `<!doctype html><meta charset="utf-8"><body><script type="module">
  const outcome = {};
  try {
    const { scenario, args } = await (await fetch('/job')).json();
    const { SCENARIOS } = await import('/topic.js');
    outcome.figure = await SCENARIOS[scenario](...args);
  } catch (error) {
    outcome.error = error + '\\n' + error?.stack;
  }
  await fetch('/outcome', { method: 'POST', body: JSON.stringify(outcome) });
  if (location.hash === '#again') location.reload();
</script>`;

/** Another tab, which a scenario opens. It runs the topic's `inOtherTab`. */
const OTHER_TAB = `<!doctype html><meta charset="utf-8"><script type="module">
  (await import('/topic.js')).inOtherTab();
</script>`;

const SLOW_REPLY_MS = 50;

function bundle({ topic, mode }) {
  const { outputFiles } = buildSync({
    entryPoints: [`bench/topics/${topic}.js`],
    bundle: true,
    format: 'esm',
    write: false,
    define: { 'process.env.NODE_ENV': `"${mode}"` },
  });
  return outputFiles[0].text;
}

/** `run(job)` gives the job to the next page that opens `url`, and resolves to its figure. */
export async function servePages() {
  const bundles = {};
  const events = new EventEmitter();
  let current;

  const server = createServer(async (request, response) => {
    const send = (type, body) =>
      response.writeHead(200, { ...HEADERS, 'Content-Type': type }).end(body);
    if (request.url === '/') return send('text/html', PAGE);
    if (request.url === '/other-tab') return send('text/html', OTHER_TAB);
    if (request.url === '/slow') return setTimeout(send, SLOW_REPLY_MS, 'application/json', '1');
    if (request.url === '/job') {
      if (!current) await once(events, 'job');
      return send('application/json', JSON.stringify(current.job));
    }
    if (request.url === '/topic.js') return send('text/javascript', current.code);
    if (request.url !== '/outcome') return response.writeHead(404).end();
    current = undefined;
    events.emit('outcome', JSON.parse(await text(request)));
    send('text/plain', '');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    url: `http://127.0.0.1:${server.address().port}/`,
    async run(job) {
      const code = (bundles[`${job.topic} ${job.mode}`] ??= bundle(job));
      current = { job, code };
      events.emit('job');
      const [{ figure, error }] = await once(events, 'outcome');
      if (error) throw new Error(`${job.scenario} failed in the page: ${error}`);
      return figure;
    },
    close: () => server.close().closeAllConnections(),
  };
}
