/** @jest-environment jsdom */
// A write outlives the component that made it.
import { act, renderHook } from '@testing-library/react';
import { createElement, StrictMode } from 'react';
import { Provider } from 'react-redux';
import { createAsyncAction, workflow } from 'redux-spud';
import { useAsyncActions, useAsyncCall, useAsyncLoad, useAsyncState } from 'redux-spud/react';
import { createDevice, pass } from '../support/outbox';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

const step = (run, time) => act(async () => (run(), pass(time)));

function setUp(options) {
  const device = createDevice();
  device.goOffline();
  const app = device.open(options);
  const flow = createAsyncAction(
    'flow',
    workflow((note, { dispatch }) => dispatch(app.add(note))),
  );
  function mount(useIt, { store } = app) {
    const wrapper = ({ children }) =>
      createElement(StrictMode, null, createElement(Provider, { store, children }));
    return renderHook(useIt, { wrapper });
  }
  async function arrivals() {
    await step(device.goOnline, 60_000);
    return device.server.texts();
  }
  return { ...device, app, actions: { add: app.add, flow }, mount, arrivals };
}

describe.each(['add', 'flow'])('started as %s', (name) => {
  test.each([
    ['useAsyncCall', (action) => useAsyncCall(action)],
    ['useAsyncActions', (action) => useAsyncActions({ action }).action],
  ])('by %s, a write stays through a reset and an unmount', async (_, useStarter) => {
    const { actions, mount, arrivals } = setUp();
    const { result, unmount } = mount(() => useStarter(actions[name]));
    await step(() => result.current.start({ text: 'a' }));
    await step(() => result.current.reset());
    await step(unmount);
    expect(await arrivals()).toEqual(['a']);
  });

  test("a write is withdrawn by its own component's cancel, and no other's", async () => {
    const { actions, mount, arrivals } = setUp();
    const [one, other] = [1, 2].map(() => mount(() => useAsyncCall(actions[name])).result);
    await step(() => (one.current.start({ text: 'a' }), other.current.start({ text: 'b' })));
    await step(() => one.current.cancel());
    expect(await arrivals()).toEqual(['b']);
    expect([one.current.status, other.current.status]).toEqual(['idle', 'success']);
  });

  test('by useAsyncLoad, a write stays when the component moves on or unmounts', async () => {
    const { actions, mount, arrivals } = setUp();
    const { rerender, unmount } = mount((text = 'a') => useAsyncLoad(actions[name], { text }));
    await step(() => {});
    await step(() => rerender('b'));
    await step(unmount);
    expect(await arrivals()).toEqual(['a', 'b']);
  });
});

test('useAsyncCall waits through an outage, and hears only the ending', async () => {
  const { app, mount, arrivals } = setUp();
  const callbacks = { onSuccess: jest.fn(), onError: jest.fn() };
  const { result } = mount(() => useAsyncCall(app.add, callbacks));
  await step(() => result.current.start({ text: 'a' }), 600_000);
  expect(result.current.status).toBe('waiting');
  await arrivals();
  expect(result.current).toMatchObject({ status: 'success', data: { text: 'a' } });
  expect([callbacks.onSuccess.mock.calls.length, callbacks.onError.mock.calls]).toEqual([1, []]);
});

test('useAsyncState follows a restored write', async () => {
  const { app, open, mount, arrivals } = setUp();
  await step(() => app.write('a'));
  const reloaded = open();
  const { result } = mount(() => useAsyncState(reloaded.add), reloaded);
  await step(() => {});
  expect(result.current.status).toBe('waiting');
  await arrivals();
  expect(result.current.status).toBe('success');
});
