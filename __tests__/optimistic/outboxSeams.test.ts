// What the engine and the wrapper offer the outbox, without an outbox.
import {
  clearAll,
  createAsyncAction,
  isPhase,
  listen,
  selectAsyncState,
  selectConfirmed,
} from 'redux-spud';
import { droppingGuesses, followUps } from '../../src/actions/followUps';
import { linkedAction } from '../../src/actions/link';
import { cancellationOf, endCall } from '../../src/middleware/ending';
import { findCalls } from '../../src/middleware/lanes';
import { flush, manual, setUp, viaJson } from '../support/store';
import { onDone, openApp, TICK, ticks } from './app';

function openNotes(storeOptions) {
  const { runs, sideEffect } = manual();
  const add = createAsyncAction('add', sideEffect, { optimistic: (text) => text });
  const notes = onDone(add, [], (list, { result }) => [...list, result]);
  const list = (state = ['listed'], { type, payload }) => (type === 'list' ? payload : state);
  const app = openApp({ notes, ticks, list }, storeOptions);
  return { ...app, add, runs, history: () => app.seen.map((state) => state.notes.join('')) };
}

/** Ends the oldest call. */
function endElsewhere(dispatch, phase, value) {
  const [call] = dispatch(linkedAction('test', ({ groups }) => findCalls(groups)));
  const payload = { params: call.eventParams, [phase === 'done' ? 'result' : 'error']: value };
  endCall(call, { ...cancellationOf(call, 'elsewhere'), real: { phase, value, payload } });
}

describe('a call that ended elsewhere', () => {
  test.each([
    ['done', ['a', 'A'], { status: 'success', data: 'A' }, { status: 'success', result: 'A' }],
    ['failed', ['a', ''], { status: 'error', error: 'A' }, { status: 'error', error: 'A' }],
  ])('is %s for the reducers and the task alone', async (phase, shown, status, settled) => {
    const app = openNotes();
    const heard = [];
    listen(app, isPhase('done', 'failed', 'cancelled'), ({ payload }) => heard.push(payload));
    const task = app.dispatch(app.add('a'));
    endElsewhere(app.dispatch, phase, 'A');
    expect(await task.settled()).toEqual(settled);
    expect(app.history()).toEqual(shown);
    expect(selectAsyncState(app.getState(), app.add)).toEqual(status);
    expect([heard, app.errors]).toEqual([[{ params: 'a', reason: 'elsewhere' }], []]);
    expect(app.runs[0].context.signal.aborted).toBe(true);
    expect(viaJson(app.log).reduce(app.reducer, undefined)).toEqual(app.getState());
  });

  test('carries the event that it would have had, with its counts and staleness', async () => {
    async function lastEventOf(endOldest) {
      const app = openNotes();
      ['a', 'b', 'c'].forEach((text) => app.dispatch(app.add(text)));
      app.runs[1].resolve('B');
      await flush();
      endOldest(app);
      await flush();
      const event = JSON.stringify(app.log.at(-1));
      return JSON.parse(event.replaceAll(app.log[0].meta.spud.requestId, 'oldest'));
    }
    const usual = await lastEventOf(({ runs }) => runs[0].resolve('A'));
    const { meta } = await lastEventOf(({ dispatch }) => endElsewhere(dispatch, 'done', 'A'));
    expect(usual.meta.spud).toMatchObject({ stale: true, pending: 1, requestId: 'oldest' });
    expect(meta.spud.ending).toEqual(usual);
  });

  test('keeps its result out of the status when a log-out overtakes it', () => {
    const logOut = (store) => (next) => (action) => {
      if (action.payload?.reason === 'elsewhere') store.dispatch(clearAll());
      return next(action);
    };
    const { dispatch, add, getState } = openNotes({ before: [logOut] });
    dispatch(add('a'));
    endElsewhere(dispatch, 'done', 'private');
    expect(getState().asyncStatus).toEqual({});
  });

  test('is cancelled for the reducers of a store without the wrapper', async () => {
    const { dispatch, stateOf } = setUp();
    const load = createAsyncAction('load', manual().sideEffect);
    const [first, second] = [load(), load()].map(dispatch);
    endElsewhere(dispatch, 'done', 1);
    expect(stateOf(load).status).toBe('waiting');
    endElsewhere(dispatch, 'done', 2);
    expect([await first, await second, stateOf(load)]).toEqual([1, 2, { status: 'idle' }]);
  });
});

describe('a follow-up', () => {
  test('is reduced in the same step, and drops only the guesses that it names', () => {
    const { dispatch, getState, add, seen } = openNotes();
    const [a, , c] = ['a', 'b', 'c'].map((text) => dispatch(add(text)));
    const followUp = jest.fn(() => droppingGuesses('list', [], [a.requestId, c.requestId]));
    followUps.set(getState(), followUp);
    dispatch(TICK);
    expect(seen.slice(3)).toMatchObject([{ notes: ['b'], ticks: 1, list: [] }]);
    expect(followUp.mock.calls).toEqual([[{ ...selectConfirmed(getState()), list: ['listed'] }]]);
  });

  test.each([
    [undefined, ['listed']],
    [droppingGuesses('list', [], []), []],
  ])('is asked for with no guess showing, and may be %p', (action, list) => {
    const { dispatch, getState } = openNotes();
    followUps.set(getState(), () => action);
    dispatch(TICK);
    expect(getState()).toEqual({ notes: [], ticks: 1, list, asyncStatus: {} });
  });
});
