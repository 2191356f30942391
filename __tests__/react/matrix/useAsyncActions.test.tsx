import { memo, startTransition, Suspense, useEffect, useState } from 'react';
import { useAsyncActions, useAsyncState } from 'redux-spud/react';
import { setUpReact, Suspend } from '../../support/react';

function Row({ x, id, onSuccess }) {
  const { save } = useAsyncActions({ save: x });
  const row = save.forKey(id);
  row.onSuccess(onSuccess);
  return null;
}

test("a row's onSuccess fires on each call, for its present key alone", async () => {
  const { show, x, step, dispatch, resolve } = setUpReact({ key: String });
  const onSuccess = jest.fn();
  for (const id of [1, 2]) {
    await show(<Row x={x} id={id} onSuccess={onSuccess} />);
    for (const called of [1, 2, 1]) {
      await step(() => dispatch(x(called)));
      await resolve(-1, `${called} in row ${id}`);
    }
  }
  expect(onSuccess.mock.calls.flat()).toEqual(['1 in row 1', '1 in row 1', '2 in row 2']);
});

function Optional({ x, isOn, onSuccess }) {
  'use no memo';
  const { save } = useAsyncActions({ save: x });
  if (isOn) save.forKey(1).onSuccess(onSuccess);
  return [1, 2].map((id) => save.forKey(id).status).join();
}

test("with 'use no memo', a list of statuses updates, and a callback that is left out ends", async () => {
  const { show, x, step, dispatch, resolve, text } = setUpReact({ key: String });
  const onSuccess = jest.fn();
  for (const isOn of [true, false])
    await show(<Optional x={x} isOn={isOn} onSuccess={onSuccess} />);
  await step(() => dispatch(x(1)));
  await resolve(0);
  expect([text(), onSuccess.mock.calls]).toEqual(['success,idle', []]);
});

const Child = memo(function Child({ save, expose, onSuccess }) {
  const [isOn, setIsOn] = useState(false);
  useEffect(() => expose({ setIsOn }), [expose]);
  useEffect(() => (isOn ? save.onSuccess(onSuccess) : undefined), [isOn, save, onSuccess]);
  return null;
});

function Parent({ x, expose, onSuccess }) {
  const [count, setCount] = useState(0);
  const { save } = useAsyncActions({ save: x });
  useEffect(() => expose({ setCount }), [expose]);
  return (
    <>
      {count}
      <Child save={save} expose={expose} onSuccess={onSuccess} />
    </>
  );
}

function createControls() {
  const controls = {};
  return { controls, expose: (added) => void Object.assign(controls, added) };
}

test.each([true, false])(
  "a child's effect registers after a render with no commit (at once: %p)",
  async (isAtOnce) => {
    const { show, x, step, dispatch, resolve } = setUpReact();
    const { controls, expose } = createControls();
    const onSuccess = jest.fn();
    await show(<Parent x={x} expose={expose} onSuccess={onSuccess} />);
    await step(() => controls.setCount(1));
    await step(() => (controls.setCount(1), controls.setIsOn(isAtOnce)));
    await step(() => controls.setIsOn(true));
    await step(() => dispatch(x()));
    await resolve(0, 'ok');
    expect(onSuccess.mock.calls).toEqual([['ok']]);
  },
);

function Pages({ x, expose, heard }) {
  const [page, setPage] = useState(1);
  const { save } = useAsyncActions({ save: x });
  save.onSuccess(() => heard.push(`page ${page}`));
  save.forKey(page).onSuccess(() => heard.push(`key ${page}`));
  useEffect(() => expose({ setPage }), [expose]);
  return (
    <Suspense>
      {page}
      <Suspend isOn={page === 2} />
    </Suspense>
  );
}

test('during a suspended transition, the page on screen hears', async () => {
  const { show, x, step, dispatch, resolve, text } = setUpReact({ key: String });
  const { controls, expose } = createControls();
  const heard = [];
  await show(<Pages x={x} expose={expose} heard={heard} />);
  await step(() => [x(1), x(2)].forEach(dispatch));
  await step(() => startTransition(() => controls.setPage(2)));
  for (const at of [1, 0]) await resolve(at);
  expect([text(), heard]).toEqual(['1', ['page 1', 'page 1', 'key 1']]);
});

const Keyed = ({ x, id }) => `[${useAsyncState(x, id).status}]`;

test('useAsyncState reads one key, or the whole action for an undefined one', async () => {
  const { show, x, step, dispatch, text } = setUpReact({ key: String });
  await show([1, 2, undefined].map((id) => <Keyed key={`${id}`} x={x} id={id} />));
  await step(() => dispatch(x(1)));
  expect(text()).toBe('[waiting][idle][waiting]');
});
