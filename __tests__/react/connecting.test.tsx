/** @jest-environment jsdom */
import { act, render } from '@testing-library/react';
import { useLayoutEffect } from 'react';
import { Provider } from 'react-redux';
import { createAsyncAction, listen } from 'redux-spud';
import { useAsyncActions } from 'redux-spud/react';
import { flush, setUp } from '../support/store';

const [load, save] = ['load', 'save'].map((type) => createAsyncAction(type, () => type));

test('100 rows ask the store once, outside an insertion effect, and miss no outcome', async () => {
  const asked = [];
  const heard = jest.fn();
  let isLayoutPhase = false;
  const spy = () => (next) => (action) => {
    if (action.type.startsWith('@@redux-spud/')) asked.push(isLayoutPhase);
    return next(action);
  };
  const { store } = setUp({ before: [spy] });
  function First() {
    useLayoutEffect(() => {
      isLayoutPhase = true;
      store.dispatch(load());
    }, []);
  }
  function Row() {
    useAsyncActions({ load, save }).load.onSuccess(heard);
  }
  const rows = Array.from({ length: 100 }, (_, id) => <Row key={id} />);
  render(
    <Provider store={store}>
      <First />
      {rows}
    </Provider>,
  );
  await act(flush);
  listen(store, save.done, heard);
  expect(asked).toEqual([true]);
  expect(heard).toHaveBeenCalledTimes(100);
});
