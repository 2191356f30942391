import { selectAsyncState } from 'redux-spud';
import { loadPage } from '../support/docs';

test('a page rendered on the server keeps text as text, and its state reopens', async () => {
  const bird = { id: 1, name: '</script><b>wren' };
  const api = { bird: async () => bird };
  const { renderPage, openStore, fetchBird } = loadPage('docs/persistence.md', { api });
  const [, json] = /^<p><script[^>]*>([^<]*)<\/script>$/.exec(await renderPage(1, () => '<p>'));
  const state = openStore(JSON.parse(json)).getState();
  expect(selectAsyncState(state, fetchBird)).toEqual({ status: 'success', data: bird });
});
