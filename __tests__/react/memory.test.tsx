/** @jest-environment jsdom */
import { useAsyncLoad } from 'redux-spud/react';
import { collectGarbage } from '../support/memory';
import { setUpReact } from '../support/react';

test('a component that reloads, as when it polls, keeps none of its finished tasks', async () => {
  const { show, step, x, runs, resolve } = setUpReact({ key: String });
  let reload;
  function Poll() {
    ({ reload } = useAsyncLoad(x, 1));
    return null;
  }
  await show(<Poll />);
  let task;
  await step(() => (task = new WeakRef(reload())));
  await resolve(1, 'new');
  // A side effect's context holds its call.
  runs.length = 0;
  await collectGarbage();
  expect(task.deref()).toBeUndefined();
});
