// Chromium, over its DevTools protocol.
import { EventEmitter, once } from 'node:events';
import { CHROMIUM_FLAGS, chromiumPath } from '../../../scripts/chromium';
import { connect } from './socket';

export const prepare = (profile) => [
  chromiumPath(),
  ...CHROMIUM_FLAGS,
  `--user-data-dir=${profile}`,
  // It ends when this pipe closes, so an interrupted test leaves no browser behind.
  '--remote-debugging-pipe',
  '--no-sandbox',
  '--disable-dev-shm-usage',
  '--disable-extensions',
  '--password-store=basic',
  '--use-mock-keychain',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  'about:blank',
];

const toError = ({ exception, text }) => new Error(exception?.description ?? text);

export async function drive(address) {
  const pages = new Map();
  const sendToBrowser = await connect(address, ({ sessionId, method, params }) =>
    pages.get(sessionId)?.emit(method, params),
  );

  async function newPage() {
    const { targetId } = await sendToBrowser('Target.createTarget', { url: 'about:blank' });
    const { sessionId } = await sendToBrowser('Target.attachToTarget', { targetId, flatten: true });
    const send = (method, params?) => sendToBrowser(method, params, sessionId);
    const load = (method, params?) =>
      Promise.all([once(page, 'Page.loadEventFired'), send(method, params)]);

    const page = Object.assign(new EventEmitter(), {
      devTools: { send },
      goto: (url) => load('Page.navigate', { url }),
      reload: () => load('Page.reload'),
      close: async () =>
        pages.delete(sessionId) && sendToBrowser('Target.closeTarget', { targetId }),
      addInitScript: (source) => send('Page.addScriptToEvaluateOnNewDocument', { source }),
      async evaluate(expression) {
        const options = { expression, awaitPromise: true, returnByValue: true };
        const { result, exceptionDetails } = await send('Runtime.evaluate', options);
        if (exceptionDetails) throw toError(exceptionDetails);
        return result.value;
      },
    });
    page.on('Runtime.exceptionThrown', ({ exceptionDetails }) =>
      page.emit('pageerror', toError(exceptionDetails)),
    );
    pages.set(sessionId, page);
    await send('Runtime.enable');
    // The blank page's own load event must not be taken for the next one's.
    await page.evaluate(
      "document.readyState === 'complete' || new Promise((resolve) => (onload = () => resolve()))",
    );
    await send('Page.enable');
    return page;
  }

  return { newPage };
}
