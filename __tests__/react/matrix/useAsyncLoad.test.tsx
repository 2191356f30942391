import * as React from 'react';
import { Profiler, StrictMode, Suspense, useLayoutEffect } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { clearAll, restoreAsyncStatus } from 'redux-spud';
import { skipToken, useAsyncLoad } from 'redux-spud/react';
import { runScript } from '../../support/node';
import { setUpReact, summary, Suspend } from '../../support/react';

const Status = ({ load }) => `[${summary(load)}]`;

function Detail({ x, id, options, onCommit }) {
  const load = useAsyncLoad(x, id, options);
  useLayoutEffect(() => void onCommit?.(id, load), [onCommit, id, load]);
  return <Status load={load} />;
}

function setUpDetails(actionOptions, storeOptions) {
  const bed = setUpReact(actionOptions, storeOptions);
  const commits = [];
  const onCommit = (id, load) => commits.push({ id, load });
  return {
    ...bed,
    commits,
    frames: () =>
      commits
        .map(({ id, load }) => `${String(id)} ${summary(load)}`)
        .filter((frame, at, all) => frame !== all[at - 1]),
    detail: (id, options, key) => (
      <Detail key={key} x={bed.x} id={id} options={options} onCommit={onCommit} />
    ),
  };
}

describe.each([
  ['with a key', { key: String }],
  ['without a key', {}],
])('%s', (_, keys) => {
  test('it is waiting from its first render, and runs the side effect once', async () => {
    const { show, detail, frames, resolve, phases, step, runs } = setUpDetails(keys);
    await show(detail(1));
    await step(() => runs[0].context.progress(5));
    await resolve(0, 'one');
    expect(frames()).toEqual(['1 waiting', '1 waiting 5', '1 success one']);
    expect(phases()).toEqual(['started', 'progress', 'done']);
  });

  test.each([
    ['parallel', false],
    ['latest', true],
    ['join', true],
    ['toggle', false],
  ])(
    "under %s (reuse: %p), changing params shows no other id's data or old error",
    async (concurrency, reuse) => {
      const { show, detail, frames, resolve, reject, sent, aborted } = setUpDetails({
        ...keys,
        concurrency,
      });
      const go = (id) => show(detail(id, { reuse }));
      await go(1);
      await resolve(0, 'one');
      await go(2);
      await reject(1, 'no');
      for (const id of [3, 2]) await go(id);
      await resolve(2, 'three');
      await resolve(3, 'two');
      expect(frames()).toEqual([
        '1 waiting',
        '1 success one',
        '2 waiting',
        '2 error no',
        '3 waiting',
        '2 waiting',
        '2 success two',
      ]);
      expect([sent(), aborted()]).toEqual([
        [1, 2, 3, 2],
        [false, false, true, false],
      ]);
    },
  );

  test('equal params share one call, until the last component leaves', async () => {
    const { show, detail, sent, aborted, resolve, text } = setUpDetails(keys);
    const rows = (...rows) => show(rows.map(([key, id]) => detail(Number(id), {}, key)));
    await rows('a1', 'b1', 'c2', 'd3');
    await rows('e1', 'c2', 'd3');
    expect([sent(), aborted()]).toEqual([
      [1, 2, 3],
      [false, false, false],
    ]);
    await resolve(2, 'three');
    await resolve(1, 'two');
    expect(text()).toBe('[waiting][success two][success three]');
    await rows();
    expect(aborted()).toEqual([true, false, false]);
  });

  test('a failure, a cancellation and clearAll start nothing, and reload does', async () => {
    const { show, detail, text, reject, resolve, step, dispatch, x, commits, runs } =
      setUpDetails(keys);
    const reload = () => step(commits[0].load.reload);
    await show(detail(1));
    await reject(0, 'no');
    await show(detail(1, {}));
    expect(text()).toBe('[error no]');
    await reload();
    await step(() => dispatch(x.cancel()));
    expect(text()).toBe('[idle]');
    await step(() => dispatch(x(1)));
    await resolve(2, 'outside');
    await reload();
    expect(text()).toBe('[waiting outside]');
    await step(() => dispatch(clearAll()));
    expect([text(), runs.length]).toEqual(['[idle]', 4]);
    expect(new Set(commits.map(({ load }) => load.reload)).size).toBe(1);
  });

  test("reuse shares another's call without cancelling it, and then its result", async () => {
    const { show, detail, text, resolve, dispatch, x, aborted } = setUpDetails({
      ...keys,
      concurrency: 'latest',
    });
    dispatch(x(1));
    await show(detail(1, { reuse: true }));
    await show(null);
    await show(detail(1, { reuse: true }));
    await resolve(0, 'one');
    await show(detail(1, { reuse: true }, 'again'));
    expect([text(), aborted()]).toEqual(['[success one]', [false]]);
  });

  test("a server's result hydrates with reuse, with no mismatch and no request", async () => {
    const { stdout } = runScript(`
      import { createElement } from 'react';
      import { renderToString } from 'react-dom/server';
      import { Provider } from 'react-redux';
      import { useAsyncLoad } from 'redux-spud/react';
      const x = spud.createAsyncAction('x', () => 'one', { key: ${keys.key && 'String'} });
      function Detail() {
        const { status, data } = useAsyncLoad(x, 1, { reuse: true });
        return '[' + status + ' ' + data + ']';
      }
      await store.dispatch(x(1));
      const html = renderToString(createElement(Provider, { store }, createElement(Detail)));
      console.log(JSON.stringify({ html, ...store.getState() }));`);
    const { html, asyncStatus } = JSON.parse(stdout);
    const { store, step, x, runs } = setUpReact(keys, { saved: restoreAsyncStatus(asyncStatus) });
    const page = (
      <StrictMode>
        <Provider store={store}>
          <Detail x={x} id={1} options={{ reuse: true }} />
        </Provider>
      </StrictMode>
    );
    const container = Object.assign(document.createElement('div'), { innerHTML: html });
    const onRecoverableError = jest.fn();
    await step(() => hydrateRoot(container, page, { onRecoverableError }));
    expect([container.textContent, runs]).toEqual(['[success one]', []]);
    expect(onRecoverableError).not.toHaveBeenCalled();
  });

  const hiders = [
    [
      'a fallback',
      (isHidden, child) => (
        <Suspense>
          {child}
          <Suspend isOn={isHidden} />
        </Suspense>
      ),
    ],
  ];
  if (React.Activity) {
    hiders.push([
      'an Activity',
      (isHidden, child) => (
        <React.Activity mode={isHidden ? 'hidden' : 'visible'}>{child}</React.Activity>
      ),
    ]);
  }

  test.each(hiders)('behind %s it loses no outcome, and leaks no call', async (_, hide) => {
    const { show, detail, text, resolve, aborted } = setUpDetails(keys);
    for (const isHidden of [false, true]) await show(hide(isHidden, detail(1)));
    await resolve(0, 'one');
    await show(hide(false, detail(1)));
    expect(text()).toBe('[success one]');
    for (const isHidden of [false, true]) await show(hide(isHidden, detail(2)));
    await show(null);
    expect(aborted()).toEqual([false, true]);
  });
});

test('skipToken is idle, cancels the call before, and reloads nothing', async () => {
  const { show, detail, text, aborted, commits, step } = setUpDetails({ key: (id) => id });
  await show(detail(skipToken));
  expect(text()).toBe('[idle]');
  await show(detail(1));
  await show(detail(skipToken));
  await step(commits[0].load.reload);
  expect([text(), aborted()]).toEqual(['[idle]', [true]]);
});

function Search({ x, day }) {
  return summary(
    useAsyncLoad(x, { tags: ['a'], since: new Date(day), kinds: new Set([1]), onPage() {} }),
  );
}

test('params written inline start nothing on a re-render, until their value changes', async () => {
  const { show, x, runs, resolve } = setUpReact();
  await show(<Search x={x} day={0} />);
  await resolve(0, 'found');
  await show(<Search x={x} day={0} />);
  expect(runs).toHaveLength(1);
  await show(<Search x={x} day={1} />);
  expect(runs).toHaveLength(2);
});

test('a render that is never committed starts nothing', async () => {
  const { show, detail, log } = setUpDetails();
  await show(
    <Suspense>
      {detail(1)}
      <Suspend />
    </Suspense>,
  );
  expect(log).toEqual([]);
});

test('a skipped call shows the stored state, through selectSlice', async () => {
  const { show, detail, text } = setUpDetails({ condition: () => false });
  const slice = { x: { status: 'success', data: 'elsewhere' } };
  await show(detail(undefined, { selectSlice: () => slice }));
  expect(text()).toBe('[success elsewhere]');
});

test("in a list of 1,000 rows, one key's event renders one row", async () => {
  const { show, x, resolve, runs } = setUpReact({ key: String });
  const rendered = [];
  await show(
    Array.from({ length: 1000 }, (_, id) => (
      <Profiler key={id} id={`${id}`} onRender={(id) => rendered.push(id)}>
        <Detail x={x} id={id} />
      </Profiler>
    )),
  );
  rendered.length = 0;
  await resolve(7, 'seven');
  expect([rendered, runs.length]).toEqual([['7'], 1000]);
});
