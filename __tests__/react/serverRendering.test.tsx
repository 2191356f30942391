import { renderToString } from 'react-dom/server';
import { Provider } from 'react-redux';
import { createAsyncAction, whenIdle } from 'redux-spud';
import { useAsyncActions, useAsyncCall, useAsyncLoad, useAsyncState } from 'redux-spud/react';
import { setUp } from '../support/store';

test('both hooks render on a server, and leave no listener', async () => {
  const logged = jest.spyOn(console, 'error');
  const { store, dispatch } = setUp();
  const load = createAsyncAction('load', async (name) => name);
  const callback = jest.fn();
  function View() {
    const { bird } = useAsyncActions({ bird: load });
    bird.onSuccess(callback);
    return `${bird.status} ${useAsyncState(load).data}`;
  }
  dispatch(load('<wren>'));
  await whenIdle(store);
  const html = renderToString(
    <Provider store={store}>
      <View />
    </Provider>,
  );
  expect(html).toBe('success &lt;wren&gt;');
  await dispatch(load('robin'));
  expect(callback).not.toHaveBeenCalled();
  expect(logged).not.toHaveBeenCalled();
});

test('an action that is undefined, as after a wrong import, is named', () => {
  const Broken = () => void useAsyncActions({ save: undefined });
  const page = (
    <Provider store={setUp().store}>
      <Broken />
    </Provider>
  );
  expect(() => renderToString(page)).toThrow('expected schema entry "save" to be an object');
});

test.each([
  ['useAsyncLoad', (x) => useAsyncLoad(x, 1, { reuze: true })],
  ['useAsyncCall', (x) => useAsyncCall(x, { onSucess: () => {} })],
])('a wrong action or option of %s is named', (name, useHook) => {
  const View = ({ x }) => void useHook(x);
  const renderWith = (x) => () =>
    renderToString(
      <Provider store={setUp().store}>
        <View x={x} />
      </Provider>,
    );
  expect(renderWith(undefined)).toThrow(`expected the action of ${name} to be an async action`);
  expect(renderWith(createAsyncAction('x', String))).toThrow(`expected the options of ${name} to`);
});
