// `useAsyncCall`, and `useAsyncLoad` without a key, judge the outcomes of their own calls by one rule.
import { useEffect } from 'react';
import { clearAll } from 'redux-spud';
import { useAsyncCall, useAsyncLoad } from 'redux-spud/react';
import { setUpReact, summary } from '../../support/react';

function Saver({ x, expose }) {
  const call = useAsyncCall(x);
  const { start } = call;
  useEffect(() => expose(() => start(1)), [expose, start]);
  return summary(call);
}

function Loader({ x, expose }) {
  const load = useAsyncLoad(x, 1);
  const { reload } = load;
  useEffect(() => expose(reload), [expose, reload]);
  return summary(load);
}

describe.each([
  ['useAsyncCall', Saver],
  ['useAsyncLoad', Loader],
])('%s', (_, View) => {
  /** Leaves one call of the hook in flight. */
  async function mount(options, storeOptions) {
    const bed = setUpReact(options, storeOptions);
    let start;
    await bed.show(<View x={bed.x} expose={(given) => void (start = given)} />);
    if (!bed.runs.length) await bed.step(start);
    return { ...bed, start, startAgain: () => bed.step(start) };
  }

  test.each([
    ['resolve', 'success new'],
    ['reject', 'error new'],
  ])("an older result is dropped after a newer call's %s", async (end, expected) => {
    const bed = await mount();
    await bed.startAgain();
    await bed[end](1, 'new');
    await bed.resolve(0, 'old');
    expect(bed.text()).toBe(expected);
  });

  test('an older result is kept after a newer call is cancelled', async () => {
    const { start, runs, step, resolve, text } = await mount();
    await step(() => start().cancel());
    await resolve(0, 'old');
    expect([text(), runs.length]).toEqual(['success old', 2]);
  });

  test("someone else's newer outcome does not hide its own, even after an earlier clearAll", async () => {
    const { step, dispatch, x, resolve, text, startAgain } = await mount();
    await step(() => dispatch(clearAll()));
    await startAgain();
    await step(() => dispatch(x(2)));
    await resolve(2, 'theirs');
    await resolve(1, 'ours');
    expect(text()).toBe('success ours');
  });

  test.each(['resolve', 'reject'])(
    'an outcome (%s) that the store refuses after clearAll is not shown',
    async (end) => {
      const logOut = (store) => (next) => (action) => {
        if (action.meta.spud.stale) store.dispatch(clearAll());
        return next(action);
      };
      const bed = await mount({}, { before: [logOut] });
      await bed.step(() => bed.dispatch(bed.x(2)));
      await bed.resolve(1, 'theirs');
      await bed[end](0, 'secret');
      expect([bed.text(), bed.stateOf(bed.x)]).toEqual(['idle', { status: 'idle' }]);
    },
  );

  test('with keepData: false, the hook has no data', async () => {
    const { resolve, text } = await mount({ keepData: false });
    await resolve(0, 'large');
    expect(text()).toBe('success');
  });
});
