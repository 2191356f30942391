// What a hook lets go of, and what it keeps: on a reset, on a new key and on unmounting.
import { useEffect, useMemo, useState } from 'react';
import { flushSync } from 'react-dom';
import { createAsyncAction } from 'redux-spud';
import { useAsyncActions, useAsyncCall, useAsyncLoad } from 'redux-spud/react';
import { setUpReact, summary } from '../../support/react';
import { throwing } from '../../support/store';

const Load = ({ x, id, options }) => `[${summary(useAsyncLoad(x, id, options))}]`;

function Form({ x, expose }) {
  const call = useAsyncCall(x);
  const { start } = call;
  useEffect(() => expose(start), [expose, start]);
  return summary(call);
}

test('a purge leaves useAsyncCall alone if it names another key, or one that is waiting', async () => {
  const { show, step, dispatch, x, resolve, text } = setUpReact({ key: String });
  const purge = (key) => step(() => dispatch(x.reset({ key, purge: true })));
  let start;
  await show(<Form x={x} expose={(given) => void (start = given)} />);
  await step(() => [start(1), start(2), start(2)]);
  await resolve(0, 'one');
  await resolve(2, 'two');
  for (const key of [1, 2, 3]) await purge(key);
  expect(text()).toBe('success two');
  await resolve(1, 'late');
  await purge(2);
  expect(text()).toBe('idle');
});

test('useAsyncCall ignores a plain reset, and a purge without a key clears every key', async () => {
  const { show, step, dispatch, x, resolve, text } = setUpReact({ key: String });
  let start;
  await show(<Form x={x} expose={(given) => void (start = given)} />);
  await step(() => start(1).cancel());
  await step(() => dispatch(x.reset({ purge: true })));
  await step(() => start(1));
  await resolve(-1, 'one');
  await step(() => dispatch(x.reset()));
  expect(text()).toBe('success one');
  await step(() => dispatch(x.reset({ purge: true })));
  expect(text()).toBe('idle');
});

test('a reset reaches every load of an action without a key', async () => {
  const { show, step, dispatch, x, resolve, text } = setUpReact();
  await show([1, 2].map((id) => <Load key={id} x={x} id={id} />));
  await resolve(0, 'one');
  await resolve(1, 'two');
  await step(() => dispatch(x.reset()));
  expect(text()).toBe('[idle one][idle two]');
  await step(() => dispatch(x.reset({ purge: true })));
  expect(text()).toBe('[idle][idle]');
});

test('a load does not wait for a call that began before it mounted, once that has ended', async () => {
  const { show, dispatch, x, resolve, text } = setUpReact();
  dispatch(x(1));
  await show(<Load x={x} id={1} />);
  await resolve(0, 'earlier');
  expect(text()).toBe('[waiting earlier]');
  await resolve(1, 'own');
  expect(text()).toBe('[success own]');
});

test('once its rows have unmounted, nothing reads the status', async () => {
  const { show, step, dispatch, x } = setUpReact({ key: String });
  const selectSlice = jest.fn((state) => state.asyncStatus);
  await show([1, 2].map((id) => <Load key={id} x={x} id={id} options={{ selectSlice }} />));
  await show(null);
  selectSlice.mockClear();
  await step(() => dispatch(x(1)));
  expect(selectSlice).not.toHaveBeenCalled();
});

const ACTIONS = {
  save: createAsyncAction('save', (id) => id, { key: String }),
  fail: createAsyncAction('fail', throwing('no'), { key: String }),
};

function Row({ id, heard }) {
  const { save, fail } = useAsyncActions(ACTIONS);
  save.forKey(id).onSuccess(() => heard.push(`saved ${id}`));
  fail.forKey(id).onError(() => heard.push(`failed ${id}`));
  return null;
}

/** Skips each line whose inputs are unchanged, as the React Compiler does. */
function Neighbours({ id, heard }) {
  'use no memo';
  const { save, fail } = useAsyncActions(ACTIONS);
  useMemo(() => save.forKey(id).onError(() => {}), [save, id]);
  useMemo(() => save.forKey(0).onSuccess(() => heard.push('same action')), [save, heard]);
  useMemo(() => fail.forKey(0).onError(() => heard.push('same outcome')), [fail, heard]);
  return null;
}

test.each([
  ["replaces the old key's callback", Row, ['saved 2', 'failed 2']],
  ['leaves those of another action or outcome', Neighbours, ['same action', 'same outcome']],
])('where useAsyncActions has a constant argument, a new key %s', async (_, View, expected) => {
  const { show, step, dispatch } = setUpReact();
  const heard = [];
  for (const id of [1, 2]) await show(<View id={id} heard={heard} />);
  for (const action of Object.values(ACTIONS)) {
    await step(() => [0, 1, 2].forEach((id) => dispatch(action(id))));
  }
  expect(heard).toEqual(expected);
});

test("what a callback of useAsyncActions throws goes to onError, with the event's type", async () => {
  const { show, step, dispatch, errors } = setUpReact();
  await show(<Row id={1} heard={{ push: throwing('bug') }} />);
  await step(() => dispatch(ACTIONS.save(1)));
  expect(errors).toEqual([{ error: 'bug', source: 'listener', type: 'save_DONE' }]);
});

function Optional({ isConstant, isOn, heard }) {
  'use no memo';
  const { save } = useAsyncActions(isConstant ? ACTIONS : { ...ACTIONS });
  if (isOn) (isConstant ? save : save.forKey(1)).onSuccess((id) => heard.push(id));
  return null;
}

test.each([
  ['with a key, where the argument is written inline', false],
  ['without a key, where the argument is a constant', true],
])('a render that leaves a callback out removes it: %s', async (_, isConstant) => {
  const { show, step, dispatch } = setUpReact();
  const heard = [];
  for (const isOn of [true, false]) {
    await show(<Optional {...{ isConstant, isOn, heard }} />);
    await step(() => dispatch(ACTIONS.save(1)));
  }
  expect(heard).toEqual([1]);
});

function Listening({ callback }) {
  const { save } = useAsyncActions(ACTIONS);
  useEffect(() => callback && save.onSuccess(callback), [save, callback]);
  return null;
}

test("an effect's cleanup removes its callback", async () => {
  const { show, step, dispatch } = setUpReact();
  const callback = jest.fn();
  await show(<Listening callback={callback} />);
  await step(() => dispatch(ACTIONS.save(1)));
  await show(<Listening />);
  await step(() => dispatch(ACTIONS.save(2)));
  expect(callback.mock.calls).toEqual([[1]]);
});

function ListeningInBody({ callback }) {
  useAsyncActions(ACTIONS).save.onSuccess(callback);
  return null;
}

test("a component that another's callback unmounts does not hear that same event", async () => {
  const { show, step, dispatch, text } = setUpReact();
  const second = jest.fn();
  function Page() {
    const [isOpen, setOpen] = useState(true);
    return (
      <>
        <Listening callback={() => flushSync(() => setOpen(false))} />
        {isOpen ? <ListeningInBody callback={second} /> : 'closed'}
      </>
    );
  }
  await show(<Page />);
  await step(() => dispatch(ACTIONS.save(1)));
  expect([text(), second.mock.calls]).toEqual(['closed', []]);
});
