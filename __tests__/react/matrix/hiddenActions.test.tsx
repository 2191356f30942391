import * as React from 'react';
import { Suspense } from 'react';
import { useAsyncActions } from 'redux-spud/react';
import { setUpReact, Suspend } from '../../support/react';

function Toast({ x, onSuccess }) {
  'use no memo';
  useAsyncActions({ save: x }).save.onSuccess(onSuccess);
  return null;
}

const behindFallback = (isHidden, child) => (
  <Suspense>
    {child}
    <Suspend isOn={isHidden} />
  </Suspense>
);

const behindActivity = (isHidden, child) => (
  <React.Activity mode={isHidden ? 'hidden' : 'visible'}>{child}</React.Activity>
);

test.each([
  ['a fallback', behindFallback],
  ...(React.Activity ? [['an Activity', behindActivity]] : []),
])('behind %s, useAsyncActions calls back until it unmounts', async (_, hide) => {
  const { show, step, dispatch, x, resolve } = setUpReact();
  const onSuccess = jest.fn();
  const toast = <Toast x={x} onSuccess={onSuccess} />;
  for (const isHidden of [false, true]) await show(hide(isHidden, toast));
  await step(() => [x(), x()].forEach(dispatch));
  await resolve(0, 'hidden');
  await show(null);
  await resolve(1, 'unmounted');
  expect(onSuccess.mock.calls).toEqual([['hidden']]);
});
