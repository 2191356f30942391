/** @jest-environment jsdom */
import { fireEvent } from '@testing-library/react';
import { effectScope } from 'vue';
import { codeOf, loadPage } from '../support/docs';
import { runScript, succeeded } from '../support/node';
import { flush, setUp } from '../support/store';

function setUpPage() {
  const { store } = setUp();
  const api = {
    search: async (text) => [{ id: 1, name: `<b>${text}` }],
    bird: async () => ({ name: 'wren' }),
  };
  return { store, ...loadPage('docs/interop.md', { api, store }) };
}

test('the slice hears done, and every event', async () => {
  const { toolkitStore, fetchBird } = setUpPage();
  await toolkitStore.dispatch(fetchBird(1));
  expect(toolkitStore.getState().birds).toEqual({ names: ['wren'], events: 2 });
});

test('plain DOM shows the wait, then the result as text', async () => {
  const [input, output] = ['input', 'p'].map((tag) => document.createElement(tag));
  setUpPage().mountSearch(input, output);
  fireEvent.input(input, { target: { value: 'wren' } });
  expect(output.ariaBusy).toBe('true');
  await flush();
  expect(output.innerHTML).toBe('&lt;b&gt;wren');
});

test('the Vue ref follows the state until its scope ends', async () => {
  const { search, useSearchState } = setUpPage();
  const scope = effectScope();
  const state = scope.run(useSearchState);
  await search.start('wren');
  expect(state.value.status).toBe('success');
  scope.stop();
  search.reset();
  expect(state.value.status).toBe('success');
});

test('the Svelte component renders a handle', () => {
  const script = `
    import { compile } from 'svelte/compiler';
    import { render } from 'svelte/server';
    const source = ${JSON.stringify(codeOf('docs/interop.md', /^svelte$/))};
    const code = compile(source, { generate: 'server' }).js.code
      .replace(/(?<=from ')svelte[^']*/g, (name) => import.meta.resolve(name));
    const component = await import('data:text/javascript,' + encodeURIComponent(code));
    const action = spud.createAsyncAction('search', (name) => [{ id: 1, name }]);
    const props = spud.bindAsyncActions(store, { search: action });
    await props.search.start('wren');
    console.log(render(component.default, { props }).body);`;
  expect(runScript(script)).toEqual(succeeded(expect.stringContaining('<li>wren</li>')));
});
