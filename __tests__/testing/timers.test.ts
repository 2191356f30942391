import {
  configureStore,
  createAsyncThunk,
  createListenerMiddleware,
  SHOULD_AUTOBATCH,
} from '@reduxjs/toolkit';
import { debounce } from 'lodash';
import createSagaMiddleware from 'redux-saga';
import { delay, takeLatest } from 'redux-saga/effects';
import { createAsyncAction, workflow } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { runScript } from '../support/node';
import { COMPLETE, failureOf, storeFor } from '../support/races';
import { throwing } from '../support/store';

const TIMERS = { timers: true };
const globals = () => [setTimeout, clearTimeout, setInterval, clearInterval, Date, Date.now];
const sleep = (time) => new Promise((resolve) => setTimeout(resolve, time));
const storeWith = (...middleware) =>
  configureStore({ reducer: () => null, middleware: (get) => get().concat(middleware) });

afterEach(() => jest.useRealTimers());

// Each takes the function that saves, and gives the one that the user's typing calls.
const AUTOSAVES = {
  "a thunk's own setTimeout"(save) {
    const { dispatch } = storeWith();
    let timer;
    return (text) =>
      dispatch(() => {
        clearTimeout(timer);
        timer = setTimeout(save, 300, text);
      });
  },
  "lodash's debounce": (save) => debounce(save, 300),
  "a saga's delay"(save) {
    const sagas = createSagaMiddleware();
    const { dispatch } = storeWith(sagas);
    sagas.run(function* () {
      yield takeLatest('typed', function* ({ payload }) {
        yield delay(300);
        yield save(payload);
      });
    });
    return (payload) => dispatch({ type: 'typed', payload });
  },
  "a listener's delay"(save) {
    const { middleware, startListening } = createListenerMiddleware();
    const { dispatch } = storeWith(middleware);
    startListening({
      type: 'typed',
      async effect({ payload }, listener) {
        listener.cancelActiveListeners();
        await listener.delay(300);
        await save(payload);
      },
    });
    return (payload) => dispatch({ type: 'typed', payload });
  },
};

describe.each(['real', 'fake'])("under Jest's %s timers", (kind) => {
  beforeEach(() => void (kind === 'fake' && jest.useFakeTimers()));

  test.each(Object.keys(AUTOSAVES))('two saves after %s can cross', async (name) => {
    const before = globals();
    const typing = (check) => (tools) => {
      const saved = [];
      const type = AUTOSAVES[name]((text) => tools.later(text, () => saved.push(text)));
      return { steps: [() => type('w'), () => type('wren')], atEnd: () => check(saved) };
    };
    const endsRight = (saved) => expect(saved.at(-1)).toBe('wren');
    expect(await failureOf(typing(endsRight), TIMERS)).toMatchObject({
      replay: 's t s t 2 1',
      message: expect.stringMatching(
        /The setTimeout runs out \(300 ms\).*\{ timers: true, replay/s,
      ),
    });
    const isSaved = (saved) => expect(saved).toContain('wren');
    expect(await exploreRaces(typing(isSaved), TIMERS)).toEqual({ schedules: 5, isComplete: true });
    expect(globals()).toEqual(before);
  });

  test.each([
    ['as they are', {}, 12],
    ['that are batched', { [SHOULD_AUTOBATCH]: true }, 84],
  ])('two thunks of createAsyncThunk %s make few schedules', async (_, meta, schedules) => {
    function setUp({ later }) {
      const load = createAsyncThunk(
        'load',
        async (id, { fulfillWithValue }) =>
          fulfillWithValue(await later('GET', () => id, { mayFail: true }), meta),
        { getPendingMeta: () => meta },
      );
      const { dispatch } = storeWith();
      return { steps: [() => dispatch(load(1)), () => dispatch(load(2))] };
    }
    expect(await exploreRaces(setUp, TIMERS)).toEqual({ schedules, isComplete: true });
  });
});

test("the app's timers and the library's share one clock, which Date.now follows", async () => {
  const log = [];
  function setUp(tools) {
    const start = Date.now();
    const note = (name) => log.push(`${name} ${Date.now() - start}`);
    const x = createAsyncAction(
      'x',
      workflow((_, context) => context.delay(25).then(() => note('delay'))),
    );
    const { dispatch } = storeFor(tools);
    function step() {
      dispatch(x());
      const interval = setInterval(note, 10, 'interval');
      // Either function clears either kind, given a handle or its number.
      setTimeout(() => clearTimeout(Number(interval)), '35');
      clearInterval(setTimeout(note, 1, 'cleared'));
      const refreshed = setTimeout(note, 8, 'refreshed').unref();
      setTimeout(() => refreshed.refresh(), 5);
      setTimeout(note, undefined, 'soon');
    }
    return { steps: [step] };
  }
  expect(await exploreRaces(setUp, TIMERS)).toEqual({ schedules: 1, isComplete: true });
  expect(log.join()).toBe('soon 0,interval 10,refreshed 13,interval 20,delay 25,interval 30');
});

test.each([
  [throwing(new Error('oops')), /^oops$/],
  [() => ({ steps: [() => setInterval(() => {}, 5)] }), /never ends.*The setInterval runs out/s],
  [() => ({ steps: [() => setTimeout(throwing('oops'))] }), /timer's callback threw.*oops/s],
  [() => ({ steps: [() => setTimeout('code')] }), /step 1 threw.*callback of setTimeout/s],
  [() => ({ steps: [1] }), /steps of the scenario/],
])('the globals are put back after an error (%#)', async (setUp, message) => {
  const before = globals();
  await expect(exploreRaces(setUp, TIMERS)).rejects.toThrow(message);
  expect(globals()).toEqual(before);
});

test('timers do not leak in or out', async () => {
  const fire = jest.fn();
  const real = setTimeout(fire, 20);
  let kept;
  function setUp() {
    clearTimeout(real);
    kept = setTimeout;
    return { steps: [() => setTimeout(fire, 1)], always: throwing('stop') };
  }
  await failureOf(setUp, TIMERS);
  // A stand-in that a module has kept is a real timer again.
  await new Promise((resolve) => kept(resolve, 30));
  expect(fire).not.toHaveBeenCalled();
});

test('explorations that run side by side each keep their own timers', async () => {
  const before = globals();
  const sleepers = (count) => () => ({ steps: Array(count).fill(() => sleep(1000)) });
  const withoutTimers = ({ later }) => ({
    steps: Array(3).fill(() => later('a', String)),
    always: () => expect(globals()).toEqual(before),
  });
  const results = await Promise.all([
    exploreRaces(sleepers(3), TIMERS),
    exploreRaces(withoutTimers),
    exploreRaces(sleepers(4), TIMERS),
  ]);
  expect(results).toEqual([COMPLETE, COMPLETE, COMPLETE]);
  expect(results.map(({ schedules }) => schedules)).toEqual([5, 15, 14]);
  expect(globals()).toEqual(before);
});

test("it runs under node:test's mocked timers and Date", () => {
  const script = `
    import { test } from 'node:test';
    import debounce from 'lodash/debounce.js';
    import { exploreRaces } from 'redux-spud/testing';
    test('races', async ({ mock }) => {
      mock.timers.enable();
      const { schedules } = await exploreRaces(({ later }) => {
        const save = debounce(() => later('PUT', String), 300);
        return { steps: [save, save] };
      }, { timers: true });
      console.log(schedules + ' schedules');
    });`;
  expect(runScript(script)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('5 schedules'),
  });
});

describe('the warning', () => {
  let warn;
  beforeEach(() => {
    jest.useFakeTimers();
    warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  });

  const onlySteps = () => ({ steps: [() => void sleep(300)] });
  const waitingStep = ({ later }) => ({ steps: [() => later('a', String), () => sleep(300)] });

  test.each([
    [onlySteps, /only the steps ran.*later.*timers: true/],
    [waitingStep, /promise of step 2 was still pending.*later.*timers: true/],
  ])('comes once for work that was not seen, and not under timers (%#)', async (setUp, text) => {
    expect(await exploreRaces(setUp, TIMERS)).toEqual(COMPLETE);
    expect(await exploreRaces(setUp)).toEqual(COMPLETE);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(text)]]);
  });

  test('explains a check that failed because nothing ran', async () => {
    await failureOf(() => ({ ...onlySteps(), atEnd: throwing('not saved') }));
    expect(warn).toHaveBeenCalledTimes(1);
  });

  test('comes under { timers: true } too, for work that the option does not cover', async () => {
    await exploreRaces(() => ({ steps: [() => {}] }), TIMERS);
    expect(warn.mock.calls).toEqual([[expect.not.stringContaining('pass { timers: true }')]]);
  });

  test('does not come for a step that rejects, or a schedule that a check stops', async () => {
    const steps = ({ later }) => [() => later('a', String, { mayFail: true })];
    await exploreRaces((tools) => ({ steps: steps(tools) }));
    await failureOf((tools) => ({ steps: steps(tools), always: throwing('stop') }));
    expect(warn).not.toHaveBeenCalled();
  });
});
