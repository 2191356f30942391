import { clearAll, createAsyncAction } from 'redux-spud';
import { never, setUp, viaJson } from '../support/store';

const save = createAsyncAction('save', (work) => work);

test.each([
  ['toast', { text: 'Saved' }],
  ['toast', undefined],
  ['saved', 'Saved'],
  ['saved', undefined],
  ['save/toast', { text: 'Saved' }],
])('the action %s with %j and the meta of a done keeps the data', async (type, payload) => {
  const { dispatch, log, slice } = setUp();
  await dispatch(save('wren'));
  const before = slice();
  dispatch({ type, payload, meta: log.at(-1).meta });
  expect(slice()).toBe(before);
});

test.each([save(1), save.started(1), save.cancel(), save.reset(), clearAll()])(
  'an action with the meta of $type reaches the reducers, and does nothing else',
  ({ meta }) => {
    const { dispatch, log, slice } = setUp();
    dispatch(save(never()));
    const before = slice();
    dispatch({ type: 'toast', meta });
    expect(log.map(({ type }) => type)).toEqual(['save_STARTED', 'toast']);
    expect(slice()).toBe(before);
  },
);

test('a log with renamed suffixes still replays', async () => {
  const suffixes = { started: '/go', done: '/ok', cancelled: '/off', reset: '/0', progress: '/..' };
  const x = createAsyncAction.withDefaults({ suffixes })(
    'x',
    (id, { progress }) => (progress(1), id),
  );
  const first = setUp();
  await first.dispatch(x());
  first.dispatch(x(1)).cancel();
  await first.dispatch(x.cycle(2));
  const second = setUp();
  const statuses = viaJson(first.log).map(
    (action) => (second.dispatch(action), second.stateOf(x).status),
  );
  expect(statuses.join()).toBe(
    'waiting,waiting,success,waiting,waiting,idle,waiting,waiting,success,idle',
  );
  expect(second.slice()).toEqual({ x: { status: 'idle', data: 2 } });
});

test.each(['load/toast_DONE', 'loadAll_DONE', 'ui/load/shown_DONE'])(
  '%s with a copied meta does not pass for the done of load',
  async (type) => {
    const { dispatch, log, stateOf } = setUp();
    const load = createAsyncAction('load', () => 'wren');
    await dispatch(load());
    dispatch({ type, payload: { text: 'Loaded' }, meta: log.at(-1).meta });
    expect(stateOf(load)).toEqual({ status: 'success', data: 'wren' });
  },
);
