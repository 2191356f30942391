/** @jest-environment jsdom */
import { act, render } from '@testing-library/react';
import { Fragment, StrictMode, useEffect } from 'react';
import { Provider } from 'react-redux';
import { createAsyncAction } from 'redux-spud';
import { useAsyncActions, useAsyncState, useThunks } from 'redux-spud/react';
import { flush, manual, setUp } from '../support/store';

let complaints;
beforeEach(() => {
  complaints = [];
  for (const level of ['error', 'warn']) {
    jest.spyOn(console, level).mockImplementation((message) => complaints.push(message));
  }
});
afterEach(() => expect(complaints).toEqual([]));

function setUpApp(Mode = Fragment) {
  const bed = setUp();
  const { runs, sideEffect } = manual();
  const load = createAsyncAction('load', sideEffect);
  const save = createAsyncAction('save', sideEffect, { key: (id) => id });
  const wrapper = ({ children }) => <Provider store={bed.store}>{children}</Provider>;
  return {
    ...bed,
    runs,
    sideEffect,
    load,
    save,
    show: (element) => render(element, { wrapper, reactStrictMode: Mode === StrictMode }),
    send: (action) => act(() => void bed.dispatch(action)),
    end: (how, value, run = runs.at(-1)) => act(() => (run[how](value), flush())),
  };
}

describe.each([
  ['without StrictMode', Fragment],
  ['in StrictMode', StrictMode],
])('%s', (_, Mode) => {
  test('a component shows the status, and its functions keep their identity', async () => {
    const { show, end, load } = setUpApp(Mode);
    const starts = new Set();
    function View() {
      const { bird } = useAsyncActions({ bird: load });
      useEffect(() => void starts.add(bird.start));
      return <button onClick={() => bird.start()}>{bird.state.data ?? bird.status}</button>;
    }
    const button = show(<View />).getByRole('button');
    expect(button.textContent).toBe('idle');
    act(() => button.click());
    expect(button.textContent).toBe('waiting');
    await end('resolve', 'wren');
    expect([button.textContent, starts.size]).toEqual(['wren', 1]);
  });

  test('callbacks in the body fire once for each transition, and are the latest', async () => {
    const { show, send, end, load } = setUpApp(Mode);
    const heard = [];
    function View({ label }) {
      const { bird } = useAsyncActions({ bird: load });
      bird.onSuccess((result) => heard.push(`${label} ${result}`));
      bird.onError((error) => heard.push(`${label} ${error.message}`));
      return null;
    }
    const { rerender } = show(<View label="old" />);
    send(load.cycle());
    rerender(<View label="new" />);
    await end('resolve', 'wren');
    send(load());
    await end('reject', 'no');
    rerender(<View label="newer" />);
    expect(heard).toEqual(['new wren', 'new no']);
  });

  test.each([true, false])('a callback in an effect fires once (cleanup: %p)', async (cleans) => {
    const { show, send, end, load } = setUpApp(Mode);
    const callback = jest.fn();
    function View() {
      const { bird } = useAsyncActions({ bird: load });
      useEffect(() => {
        const stop = bird.onSuccess(callback);
        return cleans ? stop : undefined;
      }, [bird]);
      return bird.status;
    }
    show(<View />);
    send(load());
    await end('resolve', 1);
    expect(callback.mock.calls).toEqual([[1]]);
  });

  test('after unmounting mid-call, the call ends and no callback fires', async () => {
    const { show, send, end, load, stateOf } = setUpApp(Mode);
    const callback = jest.fn();
    function View() {
      useAsyncActions({ load }).load.onSuccess(callback);
      return null;
    }
    const { unmount } = show(<View />);
    send(load());
    unmount();
    await end('resolve', 1);
    expect(callback).not.toHaveBeenCalled();
    expect(stateOf(load).status).toBe('success');
  });

  test('an inline schema sees fresh props, keeps its functions, and can join', async () => {
    const { show, end, runs, sideEffect } = setUpApp(Mode);
    const handles = new Set();
    function View({ area }) {
      const { find } = useThunks({
        find: { type: 'find', sideEffect: () => sideEffect(area), concurrency: 'join' },
      });
      useEffect(() => void handles.add(find));
      return find.status;
    }
    const { rerender, container } = show(<View area="north" />);
    rerender(<View area="south" />);
    const [find] = handles;
    act(() => void find.start());
    act(() => void find.start());
    await end('resolve');
    expect(runs.map(({ params }) => params)).toEqual(['south']);
    expect([handles.size, container.textContent]).toEqual([1, 'success']);
  });

  test('a row hears only its present key', async () => {
    const { show, send, end, save, runs } = setUpApp(Mode);
    const heard = [];
    function Row({ id }) {
      const row = useAsyncActions({ save }).save.forKey(id);
      row.onSuccess((result) => heard.push(result));
      return row.status;
    }
    const { rerender, container } = show(<Row id={1} />);
    [save(1), save(2)].forEach(send);
    rerender(<Row id={2} />);
    await end('resolve', 'one', runs[0]);
    expect(container.textContent).toBe('waiting');
    await end('resolve', 'two', runs[1]);
    expect([heard, container.textContent]).toEqual([['two'], 'success']);
  });
});

test('a component renders again only when its own action or key changes', async () => {
  const { show, send, end, load, save } = setUpApp();
  const renders = [];
  const Loader = () => (renders.push('load'), useAsyncActions({ load }).load.status);
  const Row = ({ id }) => (renders.push(id), useAsyncState(save, id).status);
  show([<Loader key={0} />, <Row key={1} id={1} />, <Row key={2} id={2} />]);
  renders.length = 0;
  send({ type: 'foreign' });
  send(save(2));
  await end('resolve');
  send(load());
  send(load());
  expect(renders).toEqual([2, 2, 'load']);
});

test('a second callback for one outcome replaces the first', async () => {
  const { show, send, end, load } = setUpApp(StrictMode);
  const heard = [];
  function View() {
    const { bird } = useAsyncActions({ bird: load });
    bird.onSuccess(() => heard.push('first'));
    bird.onSuccess(() => heard.push('second'));
    return bird.status;
  }
  show(<View />);
  send(load());
  await end('resolve');
  expect(heard).toEqual(['second']);
});
