/** @jest-environment jsdom */
// The hooks in stores that do more than the usual one, and what a long list costs them.
import { act, render } from '@testing-library/react';
import { useLayoutEffect } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { connect as connectProps, Provider, useSelector } from 'react-redux';
import { applyMiddleware, combineReducers, legacy_createStore } from 'redux';
import {
  asyncStatusReducer,
  createAsyncAction,
  HttpError,
  spudMiddleware,
  withOptimisticUpdates,
} from 'redux-spud';
import { createOutbox } from 'redux-spud/outbox';
import { useAsyncCall, useAsyncLoad, useAsyncState } from 'redux-spud/react';
import { connect } from '../../src/bindings/connect';
import { setUpReact, summary } from '../support/react';
import { flush, manual, throwing } from '../support/store';

const step = (run) => act(async () => (run(), flush()));
const mount = (store, page) => render(<Provider store={store}>{page}</Provider>).container;
const many = (count, create) => Array.from({ length: count }, (_, id) => create(id));

const Load = ({ x, id, options }) => `[${summary(useAsyncLoad(x, id, options))}]`;
const State = ({ x, id }) => `[${summary(useAsyncState(x, id))}]`;

test.each([
  ['with a key', { key: String }],
  ['without a key', {}],
])('rows %s share one listener, and an event does not read each row', async (_, keys) => {
  async function readsOf(count) {
    const { show, x, resolve, store, text } = setUpReact(keys);
    const selectSlice = jest.fn((state) => state.asyncStatus);
    await show(many(count, (id) => <Load key={id} x={x} id={id} options={{ selectSlice }} />));
    const mounting = selectSlice.mock.calls.length;
    await resolve(7, 'seven');
    expect(text().match(/success/g)).toHaveLength(1);
    expect(connect(store, 'test').hub?.listeners.size ?? 0).toBeLessThanOrEqual(1);
    return { mounting, event: selectSlice.mock.calls.length - mounting };
  }
  const [few, more] = [await readsOf(50), await readsOf(200)];
  expect(more.event).toBe(few.event);
  expect(more.mounting).toBeLessThan(few.mounting * 5);
});

test('rows follow a state that is replaced with no event, as by time travel', async () => {
  const reducer = combineReducers({ asyncStatus: asyncStatusReducer });
  const store = legacy_createStore(
    (state, action) => action.state ?? reducer(state, action),
    applyMiddleware(spudMiddleware),
  );
  const x = createAsyncAction('x', String, { key: String });
  const empty = store.getState();
  // Enough keys to split their list into buckets.
  const page = mount(
    store,
    many(40, (id) => [<Load key="load" x={x} id={id} />, <State key="state" x={x} id={id} />]),
  );
  await step(() => {});
  const loaded = JSON.parse(JSON.stringify(store.getState()));
  await step(() => store.dispatch({ type: 'travel', state: empty }));
  expect(page.textContent).toBe('[idle]'.repeat(80));
  await step(() => store.dispatch({ type: 'travel', state: loaded }));
  expect(page.textContent).toBe(many(40, (id) => `[success ${id}]`.repeat(2)).join(''));
});

test("hydration reads the Provider's serverState, and then catches up", async () => {
  const { store, x, dispatch } = setUpReact({ key: String });
  const serverState = store.getState();
  dispatch(x(1));
  const container = Object.assign(document.createElement('div'), { innerHTML: '[idle]' });
  const onRecoverableError = jest.fn();
  const page = (
    <Provider store={store} serverState={serverState}>
      <State x={x} id={1} />
    </Provider>
  );
  await step(() => hydrateRoot(container, page, { onRecoverableError }));
  expect([container.textContent, onRecoverableError.mock.calls]).toEqual(['[waiting]', []]);
});

test('under connect, a row that its own event removes does not render with its old props', async () => {
  const reducer = (names = ['wren'], { type }) => (type === 'x_DONE' ? [] : names);
  const { show, x, dispatch, resolve, text } = setUpReact({}, { reducer });
  const Row = ({ at }) => useSelector(({ app }) => app[at].trim()) + useAsyncState(x).status;
  const withNames = connectProps(({ app }) => ({ names: app }));
  const List = withNames(({ names }) => names.map((name, at) => <Row key={name} at={at} />));
  const Page = withNames(() => <List />);
  dispatch(x());
  await show(<Page />);
  expect(text()).toBe('wrenwaiting');
  await resolve(0);
  expect(text()).toBe('');
});

test('a state that was rendered, and undone before subscribers heard of it, does not stay', async () => {
  const { show, x, dispatch, step, text } = setUpReact({ key: String });
  const Child = () => <>{useAsyncState(x, 1).status}</>;
  // A connected parent tells its children only after its own layout effects.
  const Parent = connectProps(({ asyncStatus }) => ({ status: asyncStatus.x?.status }))(({
    status,
  }) => {
    useLayoutEffect(() => void (status === 'waiting' && dispatch(x.cancel())), [status]);
    return <Child />;
  });
  await show(<Parent />);
  await step(() => dispatch(x(1)));
  expect(text()).toBe('idle');
});

test('an optimistic write that the outbox sends again is heard once, and a load sees both', async () => {
  const { runs, sideEffect } = manual();
  const add = createAsyncAction('add', sideEffect, { optimistic: () => 'guess' });
  const items = new Map();
  const storage = {
    getAllKeys: () => [...items.keys()],
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => void items.set(key, value),
    removeItem: (key) => void items.delete(key),
  };
  const outbox = createOutbox({ actions: [add], storage });
  const store = legacy_createStore(
    withOptimisticUpdates(combineReducers({ asyncStatus: asyncStatusReducer })),
    applyMiddleware(outbox.middleware, spudMiddleware),
  );
  const settle = (run) => act(async () => (run(), new Promise((resolve) => setTimeout(resolve))));
  const heard = [];
  let call;
  function Form() {
    call = useAsyncCall(add, {
      onSuccess: (result) => heard.push(result),
      onError: ({ message }) => heard.push(message),
    });
    return `[${summary(call)}]`;
  }
  await store.dispatch(add.done({ params: 'note', result: 'old' }));
  const page = mount(store, [
    <Form key="form" />,
    <Load key="load" x={add} id="note" options={{ reuse: true }} />,
  ]);

  await settle(() => call.start('note'));
  expect(page.textContent).toBe('[waiting][waiting old]');
  await settle(() => runs[0].reject(new HttpError('no', 422)));
  expect(page.textContent).toBe('[error no][error old no]');
  await settle(() => store.dispatch(outbox.retry()));
  expect(page.textContent).toBe('[error no][waiting old]');
  await settle(() => runs[1].resolve('saved'));
  expect([page.textContent, heard]).toEqual(['[error no][success saved]', ['no']]);
  expect(runs[1].context.requestId).toBe(runs[0].context.requestId);
});

test('a middleware that drops the task gets an error that names the fix, and nothing waits', async () => {
  const forgetful = () => (next) => (action) => void next(action);
  const { show, x, text } = setUpReact({}, { before: [forgetful] });
  let call;
  const Form = () => (call = useAsyncCall(x)).status;
  await show(<Form />);
  await step(() => expect(call.start).toThrow(/for x to be a task.*return what next/));
  expect(text()).toBe('idle');
});

test('params that are the same object each time are passed on, however hard they are to read', async () => {
  const { show, x, sent } = setUpReact();
  const iterate = jest.fn();
  const params = [{ [Symbol.iterator]: iterate }, { toJSON: throwing('private') }];
  for (const options of [{}, {}]) await show(<Load x={x} id={params} options={options} />);
  expect([sent().length, sent()[0] === params, iterate.mock.calls]).toEqual([1, true, []]);
});
