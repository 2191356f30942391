// What must hold after every move. Each gets the page, the move, and the page's counts before it.
import assert from 'node:assert/strict';

const ENDINGS = ['done', 'failed', 'cancelled'];
const phaseOf = (action) => action.meta.spud.phase;
const idOf = (action) => action.meta.spud.requestId;
const visiblePart = ({ status, data, error, progress }) => ({ status, data, error, progress });

export const countsOf = ({ counts, runs, log, sprung }) => ({
  ...counts,
  runs: runs.length,
  log: log.length,
  sprung,
});

/** The ids of the calls that have started and not ended. */
export function inFlight(log, type) {
  const events = log.filter(({ meta }) => meta.spud.type === type);
  const ended = new Set(events.filter((each) => ENDINGS.includes(phaseOf(each))).map(idOf));
  return events.filter((each) => phaseOf(each) === 'started' && !ended.has(idOf(each))).map(idOf);
}

/** React does not render hidden rows at once. */
const visibleRows = ({ rows, view }) => (view.isHidden ? [] : [...rows.values()]);

export const invariants = {
  'nothing crashes or renders without end'({ crashes, errors }) {
    assert.deepEqual(crashes, []);
    assert.deepEqual(
      errors.filter(({ source }) => source !== 'sideEffect'),
      [],
    );
  },

  'no hook waits when no call is in flight'(page) {
    if (!inFlight(page.log, 'save').length) {
      assert.notEqual(page.forms.at(-1).shown.status, 'waiting');
    }
    if (inFlight(page.log, 'load').length) return;
    for (const { shown } of visibleRows(page)) assert.notEqual(shown.status, 'waiting');
  },

  'a hook shows nothing from before the last clearAll'(page) {
    const since = page.log.slice(page.log.map(phaseOf).lastIndexOf('clearAll') + 1);
    for (const { shown } of [page.forms.at(-1), ...visibleRows(page)]) {
      if (shown.data)
        assert(
          since.some(
            (action) => idOf(action) === shown.data.requestId && phaseOf(action) === 'started',
          ),
        );
      if (shown.error) assert(since.some((action) => phaseOf(action) === 'failed'));
    }
  },

  "a form that alone starts the calls shows the store's data"({
    forms,
    actions,
    stateOf,
    keyOf,
    setting,
  }) {
    const { isAlone, calls, shown } = forms.at(-1);
    const newest = calls.at(-1);
    if (!isAlone || !newest) return;
    // With keys, a cancelled call gives way to an older one, which may have another key.
    if (setting.save.isKeyed && newest.outcome?.status === 'cancelled') return;
    assert.equal(shown.data, stateOf(actions.save, keyOf('save', newest.id)).data);
  },

  "a form whose last call overlapped no other ends with the store's status"(page) {
    const { forms, log, actions, stateOf, keyOf } = page;
    const { isAlone, calls, shown } = forms.at(-1);
    const newest = calls.at(-1);
    if (!isAlone || !newest?.outcome || inFlight(log.slice(0, newest.logLength), 'save').length)
      return;
    const since = log.slice(newest.logLength).filter(({ meta }) => meta.spud.type === 'save');
    // Its ending overtook its `started`, so the form still shows the call before, under any key.
    if (page.setting.save.isKeyed && since.some(({ meta }) => meta.spud.stale)) return;
    // A plain reset is for the store alone.
    if (!since.length || since.some((action) => idOf(action) !== newest.task.requestId)) return;
    assert.equal(shown.status, stateOf(actions.save, keyOf('save', newest.id)).status);
  },

  'callbacks hear each outcome once, and none after unmounting'({ forms }) {
    for (const { calls, heard } of forms) {
      const due = calls.filter(
        (call) => call.endedWhileMounted && call.outcome.status !== 'cancelled',
      );
      assert.deepEqual(
        [...heard].sort((one, other) => one - other),
        due.map(({ number }) => number),
      );
    }
  },

  "a keyed row and useAsyncState show the store's state"(page) {
    const { setting, actions, stateOf, forms, keyOf } = page;
    assert.equal(forms.at(-1).watched, stateOf(actions.load, keyOf('load', 1)));
    for (const { id, shown } of setting.load.isKeyed ? visibleRows(page) : []) {
      const stored = id === undefined ? { status: 'idle' } : stateOf(actions.load, id);
      assert.deepEqual(visiblePart(shown), visiblePart(stored));
    }
  },

  "a row never shows another id's data"(page) {
    const { setting, outsideTasks } = page;
    // Without keys, `join` shares any call, and `reuse` trusts a result from elsewhere.
    const mayShare = setting.load.concurrency === 'join' || (setting.reuse && outsideTasks.length);
    if (!setting.load.isKeyed && mayShare) return;
    for (const { id, shown } of visibleRows(page)) assert.equal(shown.data?.id ?? id, id);
  },

  'leaving or cancelling begins none of the calls that it cancels'(page, move, before) {
    if (page.sprung > before.sprung) return;
    const begun = page.runs.slice(before.runs);
    if (move.name === 'cancelForm') {
      const own = page.forms.at(-1).calls.map(({ task }) => task.requestId);
      assert(!begun.some(({ context }) => own.includes(context.requestId)));
    }
    if (move.name === 'showRows') {
      // Under `latest` and `toggle`, one new row's call may cancel another's.
      const unwanted = begun.filter(({ type, id }) => type === 'load' && !move.ids.includes(id));
      assert(!unwanted.some(({ context }) => context.signal.aborted));
    }
  },

  'params that keep changing run within maxWait'({ setting, view, runs, sprung }, move, before) {
    const { isKeyed, delays, concurrency, limit, scope } = setting.load;
    if (move.name !== 'typeAhead' || view.isHidden || sprung > before.sprung) return;
    const mayWait = limit || scope || !['parallel', 'latest'].includes(concurrency);
    if (isKeyed || !delays.maxWait || mayWait || setting.reuse) return;
    assert(runs.slice(before.runs).some(({ type }) => type === 'load'));
  },

  'rendering with the same params starts nothing'({ log }, move, before) {
    if (move.name === 'renderAgain') assert.equal(log.length, before.log);
  },

  'the same object is not compared again'({ counts }, move, before) {
    if (move.name === 'renderAgain') assert.equal(counts.bulkReads, before.bulkReads);
  },

  "another action's event wakes no row"({ counts, log }, move, before) {
    const events = log.slice(before.log);
    if (move.name !== 'start' || events.some(({ meta }) => meta.spud.type !== 'save')) return;
    assert(counts.sliceReads - before.sliceReads <= events.length);
  },
};
