// Plays the moves on a real store and a real React root, and records what happens.
import { Activity, Fragment, StrictMode, useInsertionEffect } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { Provider } from 'react-redux';
import { cancelAll, clearAll, createAsyncAction, listen } from 'redux-spud';
import { skipToken, useAsyncCall, useAsyncLoad, useAsyncState } from 'redux-spud/react';
import { flush, setUp } from '../../support/store';

const pick = (list, back) => list[list.length - 1 - (back % list.length)];

/** Stands for large params, and counts how often it is read. */
const createBulk = (counts) => ({
  *[Symbol.iterator]() {
    counts.bulkReads++;
    yield 'bytes';
  },
});

export function createPage(setting) {
  const counts = { renders: 0, bulkReads: 0, sliceReads: 0 };
  const runs = [];
  const traps = [];
  const crashes = [];
  /** What each mounted component last committed. */
  const rows = new Map();
  const forms = [];
  const view = { ids: [], isHidden: false, bulk: createBulk(counts) };

  function spring(place, action) {
    const at = traps.findIndex(
      (trap) => trap.place === place && trap.on === action.meta?.spud.phase,
    );
    if (at < 0) return;
    const [{ move }] = traps.splice(at, 1);
    page.sprung++;
    moves[move.name](move);
  }

  const middleware = () => (next) => (action) => {
    spring('beforeNext', action);
    const result = next(action);
    spring('afterNext', action);
    return result;
  };
  const bed = setUp({ before: [middleware] });
  const { store, dispatch } = bed;
  const stopListening = listen(
    store,
    () => true,
    (action) => spring('listener', action),
  );

  function define(type) {
    const { isKeyed, hidesParams, delays, ...options } = setting[type];
    const sideEffect = ({ id }, context) =>
      new Promise((resolve, reject) => runs.push({ type, id, context, resolve, reject }));
    return createAsyncAction(type, sideEffect, {
      ...options,
      ...delays,
      key: isKeyed ? ({ id }) => id : undefined,
      mapParams: hidesParams ? () => null : undefined,
      condition: ({ refusal }) => refusal !== 'condition',
    });
  }
  const actions = { save: define('save'), load: define('load') };
  const keyOf = (type, id) => (setting[type].isKeyed ? id : undefined);

  const paramsOf = (id, bulk = view.bulk) =>
    ({ plain: { id }, pattern: { id, filter: /wren/i }, bulky: { id, bulk } })[setting.paramsKind];

  function selectSlice(state) {
    counts.sliceReads++;
    return state.asyncStatus;
  }

  function Row({ at, id, bulk }) {
    if (++counts.renders > 500) throw new Error('The rows render without end');
    const params = id === undefined ? skipToken : paramsOf(id, bulk);
    const shown = useAsyncLoad(actions.load, params, { reuse: setting.reuse, selectSlice });
    useInsertionEffect(() => {
      rows.set(at, { id, shown });
      return () => void rows.delete(at);
    });
    return null;
  }

  function Form({ form }) {
    const hear = (_, { number }) => form.heard.push(number);
    const shown = useAsyncCall(actions.save, { onSuccess: hear, onError: hear });
    const watched = useAsyncState(actions.load, keyOf('load', 1));
    useInsertionEffect(() => void Object.assign(form, { shown, watched }));
    return null;
  }

  const root = createRoot(document.createElement('div'), {
    onUncaughtError: (error) => crashes.push(error),
  });
  const Mode = setting.isStrict ? StrictMode : Fragment;

  function render(changes) {
    const { ids, isHidden, bulk } = Object.assign(view, changes);
    flushSync(() =>
      root.render(
        <Mode>
          <Provider store={store}>
            <Form key={forms.length} form={forms.at(-1)} />
            <Activity mode={isHidden ? 'hidden' : 'visible'}>
              {ids.map((id, at) => (
                <Row key={at} at={at} id={id} bulk={bulk} />
              ))}
            </Activity>
          </Provider>
        </Mode>,
      ),
    );
  }

  /** A cancelled run may be picked too, and its outcome then comes late. */
  function takeRun(back) {
    const run = pick(
      runs.filter(({ hasEnded }) => !hasEnded),
      back,
    );
    return run && Object.assign(run, { hasEnded: true });
  }

  const moves = {
    start({ id, refusal }) {
      const form = forms.at(-1);
      const call = { id, refusal, number: form.calls.length, logLength: bed.log.length };
      form.calls.push(call);
      const signal = refusal === 'signal' ? AbortSignal.abort() : undefined;
      call.task = form.shown.start({ id, refusal, number: call.number }, { signal });
      call.task.settled().then((outcome) => {
        call.outcome = outcome;
        call.endedWhileMounted = form === forms.at(-1);
      });
    },
    cancelForm: () => forms.at(-1).shown.cancel(),
    resetForm() {
      forms.at(-1).isAlone = false;
      forms.at(-1).shown.reset();
    },
    remountForm() {
      forms.push({ calls: [], heard: [], isAlone: forms.every(({ calls }) => !calls.length) });
      render();
    },
    cancelTask: ({ back, reason }) => pick(forms.at(-1).calls, back)?.task.cancel(reason),
    showRows: ({ ids }) => render({ ids, bulk: createBulk(counts) }),
    async typeAhead() {
      for (const id of [5, 6, 7, 8, 9]) {
        render({ ids: [id] });
        await flush();
        jest.advanceTimersByTime(1);
      }
    },
    renderAgain: () => render(),
    toggleHidden: () => render({ isHidden: !view.isHidden }),
    reload: ({ back }) => void (view.isHidden || pick([...rows.values()], back)?.shown.reload()),
    dispatchLoad({ id }) {
      page.outsideTasks.push(dispatch(actions.load(paramsOf(id))));
    },
    resolve({ back }) {
      const run = takeRun(back);
      run?.resolve({ id: run.id, requestId: run.context.requestId });
    },
    reject: ({ back }) => takeRun(back)?.reject('no'),
    progress: ({ back }) => pick(runs, back)?.context.progress(back),
    tick: () => jest.advanceTimersByTime(1),
    clearAll: () => dispatch(clearAll()),
    cancelAll: () => dispatch(cancelAll()),
    cancelAction: ({ type, id }) => dispatch(actions[type].cancel({ key: keyOf(type, id) })),
    resetAction: ({ type, id, purge }) =>
      dispatch(actions[type].reset({ key: keyOf(type, id), purge })),
    trap: (trap) => traps.push(trap),
  };

  const page = {
    ...bed,
    setting,
    actions,
    counts,
    runs,
    rows,
    forms,
    view,
    crashes,
    keyOf,
    outsideTasks: [],
    sprung: 0,
    async play(move) {
      counts.renders = 0;
      await moves[move.name](move);
      await flush();
    },
    async close() {
      traps.length = 0;
      root.unmount();
      await flush();
      stopListening();
    },
  };
  moves.remountForm();
  return page;
}
