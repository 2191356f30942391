// A mounted component is given another action, or its Provider another store.
import { useEffect } from 'react';
import { Provider } from 'react-redux';
import { createAsyncAction } from 'redux-spud';
import { useAsyncCall, useAsyncLoad } from 'redux-spud/react';
import { setUpReact, summary } from '../../support/react';
import { setUp } from '../../support/store';

const Load = ({ x }) => summary(useAsyncLoad(x, 1));

function Form({ x, expose }) {
  const call = useAsyncCall(x);
  const { start } = call;
  useEffect(() => expose(start), [expose, start]);
  return summary(call);
}

describe.each(['action', 'store'])('with another %s', (changed) => {
  function setUpChange(View, props) {
    const bed = setUpReact({ key: String });
    const other = createAsyncAction('other', () => 'new', { key: String });
    const otherStore = setUp().store;
    const showWith = (store, x) =>
      bed.show(
        <Provider store={store}>
          <View x={x} {...props} />
        </Provider>,
      );
    async function change() {
      await (changed === 'store' ? showWith(otherStore, bed.x) : showWith(bed.store, other));
    }
    const answer = () => changed === 'store' && bed.resolve(-1, 'new');
    return { ...bed, mount: () => showWith(bed.store, bed.x), change, answer };
  }

  test('useAsyncLoad cancels its call, and loads the same params again', async () => {
    const { mount, change, answer, aborted, text } = setUpChange(Load);
    await mount();
    await change();
    await answer();
    expect([aborted()[0], text()]).toEqual([true, 'success new']);
  });

  test('useAsyncCall is idle, and the old call does not replace the new outcome', async () => {
    let start;
    const expose = (given) => void (start = given);
    const { mount, change, answer, step, resolve, text } = setUpChange(Form, { expose });
    await mount();
    await step(() => start(1));
    await change();
    expect(text()).toBe('idle');
    await step(() => start(1));
    await answer();
    await resolve(0, 'old');
    expect(text()).toBe('success new');
  });
});
