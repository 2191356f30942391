import { once } from 'node:events';
import { get } from 'node:http';
import { createAsyncAction, streamed, waitFor } from 'redux-spud';
import { of } from 'rxjs';
import Zen from 'zen-observable';
import { serve } from '../support/server';
import { flush, setUp } from '../support/store';

const withoutIterator = (stream) => ({ getReader: () => stream.getReader() });

async function* count() {
  yield* [1, 2];
}

test.each([
  ['a fetch body', async (url) => (await fetch(url)).body],
  ['a stream without an async iterator', async (url) => withoutIterator((await fetch(url)).body)],
  ['a decoded body', async (url) => (await fetch(url)).body.pipeThrough(new TextDecoderStream())],
  ['a Node stream', (url) => new Promise((resolve) => get(url, resolve))],
])('cancelling %s that has gone quiet closes the connection', async (_, open) => {
  let socket;
  const url = await serve((request, response) => {
    socket = request.socket.on('error', () => {});
    response.write('one');
  });
  const { store, dispatch, errors } = setUp();
  const x = createAsyncAction('x', streamed(open));
  const task = dispatch(x(url));
  await waitFor(store, x.progress);
  await flush();
  task.cancel();
  await once(socket, 'close');
  expect([socket.destroyed, errors]).toEqual([true, []]);
});

test.each([
  ['a ReadableStream', () => withoutIterator(ReadableStream.from(count()))],
  ['@@asyncIterator', () => ({ '@@asyncIterator': count })],
  ['@@observable', () => ({ '@@observable': () => of(1, 2) })],
  [
    '@@observable beside another subscribe',
    () => ({ '@@observable': () => of(1, 2), subscribe() {} }),
  ],
  ['zen-observable', () => Zen.of(1, 2)],
])('%s gives its values', async (_, open) => {
  const { dispatch, log } = setUp();
  const x = createAsyncAction('x', streamed(open));
  expect(await dispatch(x())).toBe(2);
  expect(log.filter(x.progress.match).map(({ payload }) => payload.progress)).toEqual([1, 2]);
});

test('a generator that is blocked on an await closes when that ends', async () => {
  let unblock;
  const closed = jest.fn();
  async function* blocked() {
    try {
      yield await new Promise((resolve) => (unblock = resolve));
    } finally {
      closed();
    }
  }
  setUp()
    .dispatch(createAsyncAction('x', streamed(blocked))())
    .cancel();
  await flush();
  expect(closed).not.toHaveBeenCalled();
  unblock();
  await flush();
  expect(closed).toHaveBeenCalled();
});
