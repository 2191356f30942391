import { runInThisContext } from 'node:vm';
import { configureStore } from '@reduxjs/toolkit';
import { exploreRaces } from 'redux-spud/testing';
import { runScript } from '../support/node';
import { COMPLETE, failureOf } from '../support/races';

const MESSAGE = /unhandled rejection.*"GET \/feed" fails.*as mayFail allows: GET \/feed/s;

function unawaitedThunk({ later }) {
  const { dispatch } = configureStore({ reducer: () => null });
  const refresh = async () => void (await later('GET /feed', String, { mayFail: true }));
  return { steps: [() => dispatch(() => void dispatch(refresh)), () => {}] };
}

test('a thunk that nobody awaits fails its schedule, and Jest gets its listener back', async () => {
  const listeners = () => runInThisContext('process').rawListeners('unhandledRejection');
  const before = listeners();
  expect(await failureOf(unawaitedThunk)).toMatchObject({
    name: 'RaceFailure',
    replay: 's 1!',
    message: expect.stringMatching(MESSAGE),
    cause: { message: 'A failure, as mayFail allows: GET /feed' },
  });
  expect([before.length, listeners()]).toEqual([1, before]);
});

test('it is blamed on its own exploration', async () => {
  const harmless = ({ later }) => ({ steps: Array(4).fill(() => later('a', String)) });
  expect(await Promise.all([failureOf(unawaitedThunk), exploreRaces(harmless)])).toMatchObject([
    { replay: 's 1!' },
    COMPLETE,
  ]);
});

test("an assertion that the last check forgot to await fails that check's schedule", async () => {
  function setUp({ later }) {
    const ended = [];
    return {
      steps: [1, 2].map((id) => () => later('a', () => ended.push(id))),
      atEnd: () => void expect(Promise.resolve(ended)).resolves.toEqual([1, 2]),
    };
  }
  expect(await failureOf(setUp)).toMatchObject({ replay: 's s 2 1' });
});

const EXPLORE = `
  const { exploreRaces } = await import('redux-spud/testing');
  const { message } = await exploreRaces(({ later }) => ({
    steps: [() => void later('GET /feed', String, { mayFail: true }).then(String)],
  })).catch((error) => error);
  console.log(message);`;

test.each([
  ['plain Node', EXPLORE],
  ['node:test', `import { test } from 'node:test'; test('races', async () => { ${EXPLORE} });`],
])('an unhandled rejection is heard under %s', (_, script) => {
  expect(runScript(script)).toMatchObject({ status: 0, stdout: expect.stringMatching(MESSAGE) });
});

test('afterwards, an unhandled rejection ends the process again', () => {
  expect(runScript(`${EXPLORE} Promise.reject(new Error('outside'));`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('outside'),
  });
});
