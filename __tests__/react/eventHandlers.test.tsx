/** @jest-environment jsdom */
import { fireEvent, render } from '@testing-library/react';
import { bindAsyncActions, createAsyncAction } from 'redux-spud';
import { never, setUp, viaJson } from '../support/store';

test.each([undefined, 7])('reset and cancel work as event handlers (key %p)', async (key) => {
  const { store, log } = setUp();
  const x = createAsyncAction('x', (work) => work, { key: key && (() => key) });
  const whole = bindAsyncActions(store, { x }).x;
  const handle = key ? whole.forKey(key) : whole;
  const page = render(<input onKeyDown={handle.reset} onKeyUp={handle.cancel} />);
  const input = page.getByRole('textbox');
  input.onkeypress = (event) => store.dispatch(x.reset(event));

  for (const [work, fire] of [
    [1, 'keyDown'],
    [2, 'keyPress'],
    [never(), 'keyUp'],
  ]) {
    handle.start(work);
    await new Promise((resolve) => setTimeout(resolve));
    fireEvent[fire](input, { key: 'a' });
    expect(handle.status).toBe('idle');
    expect(log.at(-1)).toEqual(viaJson(log.at(-1)));
  }
});
