// What a hook lets go of, and what it keeps: on a reset, and on unmounting.
import { useEffect } from 'react';
import { useAsyncCall, useAsyncLoad } from 'redux-spud/react';
import { setUpReact, summary } from '../../support/react';

const Load = ({ x, id, options }) => `[${summary(useAsyncLoad(x, id, options))}]`;

function Form({ x, expose }) {
  const call = useAsyncCall(x);
  const { start } = call;
  useEffect(() => expose(start), [expose, start]);
  return summary(call);
}

test('a purge leaves useAsyncCall alone if it names another key, or one that is waiting', async () => {
  const { show, step, dispatch, x, resolve, text } = setUpReact({ key: String });
  const purge = (key) => step(() => dispatch(x.reset({ key, purge: true })));
  let start;
  await show(<Form x={x} expose={(given) => void (start = given)} />);
  await step(() => [start(1), start(2), start(2)]);
  await resolve(0, 'one');
  await resolve(2, 'two');
  for (const key of [1, 2, 3]) await purge(key);
  expect(text()).toBe('success two');
  await resolve(1, 'late');
  await purge(2);
  expect(text()).toBe('idle');
});

test('useAsyncCall ignores a plain reset, and a purge without a key clears every key', async () => {
  const { show, step, dispatch, x, resolve, text } = setUpReact({ key: String });
  let start;
  await show(<Form x={x} expose={(given) => void (start = given)} />);
  await step(() => start(1).cancel());
  await step(() => dispatch(x.reset({ purge: true })));
  await step(() => start(1));
  await resolve(-1, 'one');
  await step(() => dispatch(x.reset()));
  expect(text()).toBe('success one');
  await step(() => dispatch(x.reset({ purge: true })));
  expect(text()).toBe('idle');
});

test('a reset reaches every load of an action without a key', async () => {
  const { show, step, dispatch, x, resolve, text } = setUpReact();
  await show([1, 2].map((id) => <Load key={id} x={x} id={id} />));
  await resolve(0, 'one');
  await resolve(1, 'two');
  await step(() => dispatch(x.reset()));
  expect(text()).toBe('[idle one][idle two]');
  await step(() => dispatch(x.reset({ purge: true })));
  expect(text()).toBe('[idle][idle]');
});

test('a load does not wait for a call that began before it mounted, once that has ended', async () => {
  const { show, dispatch, x, resolve, text } = setUpReact();
  dispatch(x(1));
  await show(<Load x={x} id={1} />);
  await resolve(0, 'earlier');
  expect(text()).toBe('[waiting earlier]');
  await resolve(1, 'own');
  expect(text()).toBe('[success own]');
});

test('once its rows have unmounted, nothing reads the status', async () => {
  const { show, step, dispatch, x } = setUpReact({ key: String });
  const selectSlice = jest.fn((state) => state.asyncStatus);
  await show([1, 2].map((id) => <Load key={id} x={x} id={id} options={{ selectSlice }} />));
  await show(null);
  selectSlice.mockClear();
  await step(() => dispatch(x(1)));
  expect(selectSlice).not.toHaveBeenCalled();
});
