import { getEventListeners } from 'node:events';
import { legacy_createStore } from 'redux';
import {
  createAction,
  createAsyncAction,
  isAbortError,
  listen,
  waitFor,
  whenIdle,
} from 'redux-spud';
import { flush, manual, never, setUp, throwing } from '../support/store';

const ping = createAction('ping');
const pong = createAction('pong');

describe('listen', () => {
  test.each([ping, ping.match, ({ type }) => type === 'ping'])(
    'hears matches after the reducers, until it is stopped',
    (matcher) => {
      const { store, dispatch, log } = setUp();
      const heard = [];
      const stop = listen(store, matcher, (action) => heard.push([action.payload, log.length]));
      [ping(1), pong(2), ping(3)].forEach(dispatch);
      stop();
      dispatch(ping(4));
      expect(heard).toEqual([
        [1, 1],
        [3, 3],
      ]);
    },
  );

  test('stops after once, or when its signal aborts', () => {
    const { store, dispatch } = setUp();
    const controller = new AbortController();
    const { signal } = controller;
    const listeners = [{ once: true, signal }, { signal }, { signal: AbortSignal.abort() }].map(
      (options) => {
        const listener = jest.fn();
        listen(store, ping, listener, options);
        return listener;
      },
    );
    [ping(), ping()].forEach(dispatch);
    controller.abort();
    dispatch(ping());
    expect(listeners.map(({ mock }) => mock.calls.length)).toEqual([1, 2, 0]);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  test('a listener or a matcher that throws or rejects disturbs nobody', async () => {
    const { store, dispatch, errors } = setUp();
    const last = jest.fn();
    listen(store, throwing('matcher'), last);
    listen(store, ping, throwing('thrown'));
    listen(store, ping, () => Promise.reject('rejected'));
    listen(store, ping, last);
    dispatch(ping());
    await flush();
    expect(last).toHaveBeenCalledTimes(1);
    expect(errors).toEqual(
      ['matcher', 'thrown', 'rejected'].map((error) => ({
        error,
        source: 'listener',
        type: 'ping',
      })),
    );
  });

  test('onError does not hear the cancellation of a task that a listener returns or awaits', async () => {
    const { store, dispatch, errors } = setUp();
    const x = createAsyncAction('x', never, { concurrency: 'latest' });
    listen(store, ping, () => dispatch(x()));
    listen(store, ping, async () => void (await dispatch(x())));
    [ping(), ping()].forEach(dispatch);
    await flush();
    expect(errors).toEqual([]);
  });

  test('the failure of a task that it returns is reported once', async () => {
    const { store, dispatch, errors } = setUp();
    listen(store, ping, () => dispatch(createAsyncAction('x', throwing('no'))()));
    dispatch(ping());
    await flush();
    expect(errors).toEqual([{ error: 'no', source: 'sideEffect', type: 'x' }]);
  });

  test("hears actions in the reducers' order when a listener dispatches", () => {
    const { store, dispatch } = setUp();
    const heard = [];
    listen(store, ping, () => dispatch(pong()));
    listen(store, Boolean, ({ type }) => heard.push(type));
    dispatch(ping());
    expect(heard).toEqual(['ping', 'pong']);
  });

  test('does not hear what a reducer refused', () => {
    const reducer = (_, action) => (ping.match(action) ? throwing('bug')() : null);
    const { store, dispatch } = setUp({ reducer });
    const listener = jest.fn();
    listen(store, ping, listener);
    expect(() => dispatch(ping())).toThrow('bug');
    expect(listener).not.toHaveBeenCalled();
  });
});

describe('waitFor', () => {
  afterEach(() => jest.useRealTimers());

  test('gives the next match, and leaves no timer or listener', async () => {
    jest.useFakeTimers();
    const { store, dispatch } = setUp();
    const { signal } = new AbortController();
    dispatch(ping(0));
    const next = waitFor(store, ping, { timeout: 50, signal });
    [pong(1), ping(2), ping(3)].forEach(dispatch);
    expect(await next).toEqual(ping(2));
    expect([jest.getTimerCount(), getEventListeners(signal, 'abort')]).toEqual([0, []]);
  });

  test('rejects on a timeout, an abort or a throwing matcher', async () => {
    const { store, dispatch } = setUp();
    const broken = waitFor(store, throwing('bug'));
    dispatch(ping());
    await expect(broken).rejects.toBe('bug');
    const aborted = waitFor(store, ping, { signal: AbortSignal.abort() });
    expect(await aborted.catch(isAbortError)).toBe(true);
    await expect(waitFor(store, ping, { timeout: 1 })).rejects.toMatchObject({
      name: 'TimeoutError',
    });
  });

  test("takes a side effect's context, and ends with its call", async () => {
    const { dispatch } = setUp();
    const waits = [];
    const x = createAsyncAction('x', (_, context) => waits[waits.push(waitFor(context, ping)) - 1]);
    const [kept, dropped] = [x(), x()].map(dispatch);
    dropped.cancel();
    dispatch(ping(1));
    expect(await kept).toEqual(ping(1));
    expect(await waits[1].catch(isAbortError)).toBe(true);
  });
});

describe('whenIdle', () => {
  test('resolves with nothing in flight, and waits for follow-up calls', async () => {
    const { store, dispatch } = setUp();
    await whenIdle(store);
    const { runs, sideEffect } = manual();
    const x = createAsyncAction('x', sideEffect);
    dispatch(x(1))
      .then(async () => null)
      .then(() => void dispatch(x(2)));
    const onIdle = jest.fn();
    const idle = whenIdle(store).then(onIdle);
    const aMoment = () => new Promise((resolve) => setTimeout(resolve));
    runs[0].resolve();
    await aMoment();
    expect(onIdle).not.toHaveBeenCalled();
    runs[1].reject('no');
    await idle;
    expect(onIdle).toHaveBeenCalled();
  });

  test('refuses a context, whose own call would never end', async () => {
    const x = createAsyncAction('x', (_, context) => whenIdle(context));
    await expect(setUp().dispatch(x())).rejects.toThrow(/wait for its own call/);
  });

  test('ignores a status that no call is behind', async () => {
    const { store, dispatch } = setUp();
    dispatch(createAsyncAction('x', never).started());
    await expect(whenIdle(store)).resolves.toBeUndefined();
  });
});

test.each([
  ['listen', (store) => listen(store, ping, never)],
  ['waitFor', (store) => waitFor(store, ping)],
  ['whenIdle', whenIdle],
])('%s names a missing middleware or store', (name, use) => {
  expect(() => use(legacy_createStore(() => null))).toThrow(new RegExp(`${name}.*spudMiddleware`));
  expect(() => use(undefined)).toThrow(/a store/);
});

test('options and matchers are checked', () => {
  const { store } = setUp();
  expect(() => listen(store, 'ping', never)).toThrow(/matcher/);
  expect(() => listen(store, ping)).toThrow(/listener/);
  expect(() => waitFor(store, ping, { timeout: -1 })).toThrow(/"timeout"/);
});
