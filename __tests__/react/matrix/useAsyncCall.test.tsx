import * as React from 'react';
import { Suspense, useEffect } from 'react';
import { version as domVersion } from 'react-dom';
import { useSelector } from 'react-redux';
import { clearAll, createAsyncAction, listen } from 'redux-spud';
import { useAsyncCall } from 'redux-spud/react';
import { setUpReact, summary, Suspend } from '../../support/react';
import { never, throwing } from '../../support/store';

const Status = ({ call }) => `[${summary(call)}]`;

function Form({ x, seen, onSuccess, onError }) {
  const call = useAsyncCall(x, { onSuccess, onError });
  useEffect(() => void seen.push(call), [seen, call]);
  return <Status call={call} />;
}

function setUpForms(options, storeOptions) {
  const bed = setUpReact(options, storeOptions);
  const heard = [];
  const seen = { a: [], b: [] };
  const form = (name, label = name, x = bed.x) => (
    <Form
      key={name}
      x={x}
      seen={seen[name]}
      onSuccess={(result, params) => heard.push(`${label} ${params} ${result}`)}
      onError={(error, params) => heard.push(`${label} ${params} ${error.message ?? error}`)}
    />
  );
  const press = (name, button, ...args) => bed.step(() => seen[name].at(-1)[button](...args));
  return { ...bed, heard, seen, form, press };
}

test('this run has the React and the compiler that it claims', () => {
  expect([React.version, domVersion].map((version) => version.slice(0, 2))).toEqual([
    MATRIX.react,
    MATRIX.react,
  ]);
  expect(String(Form).includes('$[0]')).toBe(MATRIX.isCompiled);
});

test('two forms of one action each see and hear their own calls, and one reopens idle', async () => {
  const { show, form, press, text, resolve, reject, heard } = setUpForms();
  await show([form('a'), form('b')]);
  await press('a', 'start', 1);
  expect(text()).toBe('[waiting][idle]');
  await resolve(0, 'ok');
  await press('b', 'start', 2);
  await reject(1, 'no');
  expect([text(), heard]).toEqual(['[success ok][error no]', ['a 1 ok', 'b 2 no']]);
  await show([form('a')]);
  await show([form('a'), form('b')]);
  expect(text()).toBe('[success ok][idle]');
});

test("when calls end out of order it shows the newest, and the last render's callbacks hear each", async () => {
  const { show, form, press, text, resolve, reject, heard } = setUpForms({
    mapError: (why) => `${why}!`,
  });
  await show(form('a', 'old'));
  for (const id of [1, 2, 3]) await press('a', 'start', id);
  await show(form('a', 'new'));
  await resolve(1, 'two');
  expect(text()).toBe('[waiting two]');
  await resolve(2, 'three');
  await reject(0, 'no');
  expect([text(), heard]).toEqual(['[success three]', ['new 2 two', 'new 3 three', 'new 1 no!']]);
});

test('joined calls are each heard once, with their own params', async () => {
  const { show, form, press, resolve, heard, runs, step, text } = setUpForms({
    concurrency: 'join',
  });
  await show([form('a'), form('b')]);
  for (const [id, name] of ['a', 'a', 'b'].entries()) await press(name, 'start', id);
  await step(() => runs[0].context.progress(5));
  expect(text()).toBe('[waiting 5][waiting 5]');
  await resolve(0, 'ok');
  expect(heard).toEqual(['a 0 ok', 'a 1 ok', 'b 2 ok']);
});

test('the object is plain and new on each change, and its functions are constant', async () => {
  const { show, form, press, resolve, seen } = setUpForms({ concurrency: 'latest' });
  await show(form('a'));
  for (const id of [1, 2]) await press('a', 'start', id);
  await resolve(1, 'ok');
  await show(form('a', 'again'));
  await show(form('a', 'other', createAsyncAction('other', String)));
  expect([...new Set(seen.a)].map((call) => summary({ ...call }))).toEqual([
    'idle',
    'waiting',
    'success ok',
    'idle',
  ]);
  expect(new Set(seen.a.flatMap(({ start, cancel, reset }) => [start, cancel, reset])).size).toBe(
    3,
  );
});

test('cancel ends its own calls alone, and reset is idle at once and cancels nothing', async () => {
  const { show, form, press, text, aborted, resolve, heard } = setUpForms();
  await show([form('a'), form('b')]);
  for (const name of ['a', 'a', 'b']) await press(name, 'start', 1);
  await press('a', 'cancel');
  expect([text(), aborted()]).toEqual(['[idle][waiting]', [true, true, false]]);
  await press('b', 'reset');
  expect(text()).toBe('[idle][idle]');
  await resolve(2, 'ok');
  expect([text(), heard]).toEqual(['[idle][idle]', ['b 1 ok']]);
});

test('a skipped call changes nothing, a cancelled one is idle, and a refusal is an error', async () => {
  const condition = (id) => (id === 'bug' ? throwing(new Error('bug'))() : id !== 'skip');
  const { show, form, press, text, reject } = setUpForms({ condition });
  await show(form('a'));
  const after = async (...args) => (await press('a', ...args), text());
  expect([await after('start', 1), await after('start', 'skip')]).toEqual([
    '[waiting]',
    '[waiting]',
  ]);
  await reject(0, 'no');
  expect(await after('start', 'skip')).toBe('[error no]');
  expect([await after('start', 2), await after('cancel')]).toEqual(['[waiting]', '[idle]']);
  expect(await after('start', 'bug')).toBe('[error bug]');
});

test('progress that is reported at once is shown', async () => {
  const { show, form, press, text } = setUpForms();
  await show(
    form(
      'a',
      'a',
      createAsyncAction('y', (_, { progress }) => new Promise(() => progress(1))),
    ),
  );
  await press('a', 'start');
  expect(text()).toBe('[waiting 1]');
});

test.each([false, true])(
  'unmounting (suspended: %p) cancels nothing, and ends the callbacks',
  async (isOn) => {
    const { show, form, press, resolve, heard, stateOf, x } = setUpForms();
    const page = (isOn) => (
      <Suspense>
        {form('a')}
        <Suspend isOn={isOn} />
      </Suspense>
    );
    await show(page(false));
    await press('a', 'start', 1);
    await show(page(isOn));
    await show(null);
    await resolve(0, 'ok');
    expect([heard, stateOf(x).status]).toEqual([[], 'success']);
  },
);

function UntilDone({ children }) {
  return useSelector((state) => state.app) ? null : children;
}

test('a row that its own done removes still hears it, and what it throws goes to onError', async () => {
  const reducer = (isDone = false, { type }) => isDone || type === 'x_DONE';
  const { show, press, resolve, x, seen, errors, text } = setUpForms({}, { reducer });
  await show(
    <UntilDone>
      <Form x={x} seen={seen.a} onSuccess={throwing('bug')} />
    </UntilDone>,
  );
  await press('a', 'start');
  await resolve(0);
  expect([text(), errors]).toEqual(['', [{ error: 'bug', source: 'listener', type: 'x' }]]);
});

test('a hidden component loses no outcome', async () => {
  const { Activity } = React;
  const { show, form, press, resolve, heard, text } = setUpForms();
  const page = (isHidden) => (
    <>
      {Activity ? (
        <Activity mode={isHidden ? 'hidden' : 'visible'}>{form('a')}</Activity>
      ) : (
        form('a')
      )}
      <Suspense>
        {form('b')}
        <Suspend isOn={isHidden} />
      </Suspense>
    </>
  );
  await show(page(false));
  for (const name of ['a', 'b']) await press(name, 'start', 1);
  await show(page(true));
  for (const at of [0, 1]) await resolve(at, 'ok');
  await show(page(false));
  expect([text(), heard]).toEqual(['[success ok][success ok]', ['a 1 ok', 'b 1 ok']]);
});

test.each([
  ['clearAll', () => clearAll()],
  ['a purge', (x) => x.reset({ purge: true })],
])("after %s it is idle, and the last user's data does not come back", async (_, command) => {
  const { show, form, press, resolve, step, dispatch, x, text } = setUpForms();
  await show(form('a'));
  await press('a', 'start');
  await resolve(0, 'secret');
  await step(() => dispatch(command(x)));
  expect(text()).toBe('[idle]');
  await press('a', 'start');
  expect(text()).toBe('[waiting]');
});

test('a call that a listener starts on clearAll is shown, without the old data', async () => {
  const { show, form, press, resolve, step, store, text, seen } = setUpForms();
  listen(store, clearAll, () => seen.a.at(-1).start());
  await show(form('a'));
  await press('a', 'start');
  await resolve(0, 'secret');
  await step(() => store.dispatch(clearAll()));
  expect(text()).toBe('[waiting]');
  await resolve(1, 'public');
  expect(text()).toBe('[success public]');
});

test('under queue, a failure keeps the data of the call just before it', async () => {
  const { show, form, press, resolve, reject, text } = setUpForms({ concurrency: 'queue' });
  await show(form('a'));
  await press('a', 'start');
  await resolve(0, 'v1');
  await press('a', 'start');
  await press('a', 'start');
  await resolve(1, 'v2');
  await reject(2, 'no');
  expect(text()).toBe('[error v2 no]');
});

test('each key keeps its own data', async () => {
  const { show, form, press, resolve, text } = setUpForms({ key: String });
  await show(form('a'));
  await press('a', 'start', 1);
  await resolve(0, 'one');
  await press('a', 'start', 2);
  expect(text()).toBe('[waiting]');
  await resolve(1, 'two');
  await press('a', 'start', 1);
  expect(text()).toBe('[waiting one]');
});

test('cancelling a call that has started gives idle, and a request that never starts changes nothing', async () => {
  const { show, form, press, resolve, step, seen, text } = setUpForms();
  await show(form('a'));
  await press('a', 'start');
  await resolve(0, 'ok');
  await press('a', 'start', 1, { signal: AbortSignal.abort() });
  expect(text()).toBe('[success ok]');
  await step(() => seen.a.at(-1).start().cancel('skipped'));
  expect(text()).toBe('[idle ok]');
});

test('cancel begins none of its calls, even where an older one waits behind a newer one', async () => {
  const { show, form, press, resolve, sent } = setUpForms({
    key: (id) => id[0],
    concurrency: 'queue',
    limit: 1,
  });
  await show(form('a'));
  for (const id of ['a1', 'a2', 'b1']) await press('a', 'start', id);
  await resolve(0);
  await press('a', 'cancel');
  expect(sent()).toEqual(['a1', 'b1']);
});

test('cancel leaves a joined call to its other caller', async () => {
  const { show, form, press, resolve, text, heard } = setUpForms({ concurrency: 'join' });
  await show([form('a'), form('b')]);
  for (const name of ['a', 'b']) await press(name, 'start', 1);
  await press('a', 'cancel');
  await resolve(0, 'ok');
  expect([text(), heard]).toEqual(['[idle][success ok]', ['b 1 ok']]);
});

test.each([(task) => task, async (task) => void (await task)])(
  'a callback may wait for a task that is later superseded',
  async (wait) => {
    const { show, press, resolve, step, dispatch, x, seen, errors } = setUpForms();
    const next = createAsyncAction('next', never, { concurrency: 'latest' });
    await show(<Form x={x} seen={seen.a} onSuccess={() => wait(dispatch(next()))} />);
    await press('a', 'start');
    await resolve(0);
    await step(() => dispatch(next()));
    expect(errors).toEqual([]);
  },
);
