// Which callbacks of useAsyncActions stay, and what they hear.
import { useEffect, useLayoutEffect, useMemo, useState } from 'react';
import { flushSync } from 'react-dom';
import { createAsyncAction } from 'redux-spud';
import { useAsyncActions } from 'redux-spud/react';
import { setUpReact } from '../../support/react';
import { throwing } from '../../support/store';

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

function InLayoutEffect({ run }) {
  useLayoutEffect(() => void run(), [run]);
  return null;
}

test("a callback hears a bare action from an earlier sibling's layout effect", async () => {
  const { show, dispatch } = setUpReact();
  const callback = jest.fn();
  // A hook can listen this early only once an earlier one has connected to the store.
  await show(<Listening />);
  // StrictMode runs the effect twice.
  const run = jest.fn().mockImplementationOnce(() => dispatch({ type: 'save_DONE' }));
  await show([
    <InLayoutEffect key="a" run={run} />,
    <ListeningInBody key="b" callback={callback} />,
  ]);
  expect(callback.mock.calls).toEqual([[undefined]]);
});
