// A write that another tab sent ends here with a `cancelled` that carries its real ending.
import { useEffect } from 'react';
import { isPhase, listen, withOptimisticUpdates } from 'redux-spud';
import { useAsyncActions, useAsyncCall, useAsyncLoad, useAsyncState } from 'redux-spud/react';
import { linkedAction } from '../../../src/actions/link';
import { cancellationOf, endCall } from '../../../src/middleware/ending';
import { findCalls } from '../../../src/middleware/lanes';
import { setUpReact, summary } from '../../support/react';

function endOldestElsewhere(dispatch, phase, value) {
  const [call] = dispatch(linkedAction('test', ({ groups }) => findCalls(groups)));
  const payload = { params: call.eventParams, [phase === 'done' ? 'result' : 'error']: value };
  endCall(call, { ...cancellationOf(call, 'elsewhere'), real: { phase, value, payload } });
}

const Load = ({ x }) => `[${summary(useAsyncLoad(x, 1, { reuse: true }))}]`;
const State = ({ x }) => `[${summary(useAsyncState(x))}]`;

function Actions({ x, hear }) {
  'use no memo';
  const { save } = useAsyncActions({ save: x });
  save.onSuccess(hear);
  save.onError(hear);
  return `[${summary(save.state)}]`;
}

function Form({ x, hear }) {
  const call = useAsyncCall(x, { onSuccess: hear, onError: hear });
  const { start } = call;
  // StrictMode runs this twice, and takes the first back.
  useEffect(() => start(1).cancel, [start]);
  return `[${summary(call)}]`;
}

describe.each([
  ['with a key', { key: String }],
  ['without a key', {}],
])('%s', (_, keys) => {
  test.each([
    ['done', '[success real]'],
    ['failed', '[error real]'],
  ])(
    "every hook shows the other tab's %s, and only a useAsyncCall that joined calls back",
    async (phase, shown) => {
      const { show, step, store, dispatch, x, text } = setUpReact(
        { ...keys, concurrency: 'join' },
        { wrap: withOptimisticUpdates },
      );
      const [hearAny, hearOwn] = [jest.fn(), jest.fn()];
      listen(store, isPhase('done', 'failed'), hearAny);
      dispatch(x(1));
      await show(
        <>
          <Load x={x} />
          <State x={x} />
          <Actions x={x} hear={hearAny} />
          <Form x={x} hear={hearOwn} />
        </>,
      );
      expect(text()).toBe('[waiting]'.repeat(4));
      await step(() => endOldestElsewhere(dispatch, phase, 'real'));
      expect(text()).toBe(shown.repeat(4));
      expect([hearAny.mock.calls, hearOwn.mock.calls]).toEqual([[], [['real', 1]]]);
    },
  );

  test('a load keeps waiting while a newer call is in flight', async () => {
    const { show, step, dispatch, x, text } = setUpReact(keys, { wrap: withOptimisticUpdates });
    dispatch(x(1));
    await show(<Load x={x} />);
    await step(() => dispatch(x(1)));
    await step(() => endOldestElsewhere(dispatch, 'done', 'first'));
    expect(text()).toBe('[waiting first]');
    await step(() => endOldestElsewhere(dispatch, 'done', 'second'));
    expect(text()).toBe('[success second]');
  });
});
