// Firefox, over WebDriver BiDi.
import { EventEmitter } from 'node:events';
import { FIREFOX_ENV, prepareProfile } from '../../../bench/firefox';
import { findProgram } from '../../../scripts/findProgram';
import { connect } from './socket';

export const env = FIREFOX_ENV;

export function prepare(profile) {
  prepareProfile(profile);
  const path = findProgram(['firefox', 'firefox-esr'], 'FIREFOX_PATH');
  return [path, '--no-remote', '--profile', profile];
}

export async function drive(address) {
  const pages = new Map();
  const send = await connect(`${address}/session`, ({ params: { type, source, text } }) => {
    if (type === 'javascript') pages.get(source.context)?.emit('pageerror', new Error(text));
  });
  await send('session.new', { capabilities: {} });
  await send('session.subscribe', { events: ['log.entryAdded'] });

  async function newPage() {
    const { context } = await send('browsingContext.create', { type: 'tab' });
    const page = Object.assign(new EventEmitter(), {
      goto: (url) => send('browsingContext.navigate', { context, url, wait: 'complete' }),
      reload: () => send('browsingContext.reload', { context, wait: 'complete' }),
      close: async () => pages.delete(context) && send('browsingContext.close', { context }),
      addInitScript: (script) =>
        send('script.addPreloadScript', {
          functionDeclaration: `() => { if (location.protocol === 'http:') { ${script} } }`,
          contexts: [context],
        }),
      async evaluate(script) {
        const { result, exceptionDetails } = await send('script.evaluate', {
          expression: `Promise.resolve((0, eval)(${JSON.stringify(script)})).then(JSON.stringify)`,
          target: { context },
          awaitPromise: true,
        });
        if (exceptionDetails) throw new Error(exceptionDetails.text);
        return result.value && JSON.parse(result.value);
      },
    });
    pages.set(context, page);
    return page;
  }

  return { newPage };
}
