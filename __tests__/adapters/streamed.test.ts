import { once } from 'node:events';
import { createAsyncAction, streamed, waitFor } from 'redux-spud';
import { EMPTY, finalize, of, Subject, throwError } from 'rxjs';
import { serve } from '../support/server';
import { flush, setUp } from '../support/store';

function start(open) {
  const bed = setUp();
  const x = createAsyncAction('x', streamed(open));
  const values = () => bed.log.filter(x.progress.match).map(({ payload }) => payload.progress);
  return { ...bed, x, values, task: bed.dispatch(x()) };
}

describe('a chunked HTTP reply', () => {
  async function startDownload() {
    let reply;
    const origin = await serve((_, response) => (reply = response).write('wren'));
    const bed = start(async function* (_, { signal }) {
      let text = '';
      for await (const chunk of (await fetch(origin, { signal })).body) {
        yield (text += Buffer.from(chunk));
      }
      return text.split(' ');
    });
    await waitFor(bed.store, bed.x.progress);
    return { ...bed, reply };
  }

  test("gives progress for each chunk, and the generator's return value", async () => {
    const { task, values, reply } = await startDownload();
    reply.end(' robin');
    expect(await task).toEqual(['wren', 'robin']);
    expect(values()).toEqual(['wren', 'wren robin']);
  });

  test('is closed by cancelling', async () => {
    const { task, reply, phases } = await startDownload();
    task.cancel();
    await once(reply, 'close');
    expect(phases()).toEqual(['started', 'progress', 'cancelled']);
  });
});

test('a generator without a return value gives its last value', async () => {
  const { task } = start(async function* () {
    yield* [1, 0];
  });
  expect(await task).toBe(0);
});

test('cancelling closes a generator that ignores the signal', async () => {
  const closed = jest.fn();
  const { task, store, x } = start(async function* () {
    try {
      for (;;) yield 1;
    } finally {
      closed();
    }
  });
  await waitFor(store, x.progress);
  task.cancel();
  await flush();
  expect(closed).toHaveBeenCalledTimes(1);
});

test('an Observable gives progress, then its last value, nothing, or its error', async () => {
  const { task, values } = start(() => of(1, 2, 0));
  expect([await task, values()]).toEqual([0, [1, 2, 0]]);
  expect(await start(async () => EMPTY).task).toBeUndefined();
  await expect(start(() => throwError(() => 'no')).task).rejects.toBe('no');
});

test('cancelling unsubscribes, and a source that comes too late is not opened', async () => {
  const closed = jest.fn();
  start(() => new Subject().pipe(finalize(closed))).task.cancel();
  expect(closed).toHaveBeenCalledTimes(1);
  const late = new Subject();
  start(async () => late).task.cancel();
  await flush();
  expect(late.observed).toBe(false);
});

test('a source of another kind fails the call with a clear error', async () => {
  await expect(start(() => [1]).task).rejects.toThrow(/async iterable or an Observable/);
});
