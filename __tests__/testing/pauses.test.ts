// Time passes between moves. properties.test.ts checks the orders in general.
import { debounce } from 'lodash';
import { createAsyncAction } from 'redux-spud';
import { exploreRaces } from 'redux-spud/testing';
import { COMPLETE, failureOf, storeFor } from '../support/races';
import { throwing } from '../support/store';

const TIMERS = { timers: true };

/** `stepsFor` gets a function that makes a callback, which notes its name in the order. */
async function ordersOf(stepsFor, scenario = {}) {
  const orders = new Set();
  function setUp(tools) {
    const log = [];
    const steps = stepsFor((name) => () => void log.push(name), tools);
    return {
      ...scenario,
      steps: steps.map((step, at) => () => (log.push(at + 1), step())),
      atEnd: () => void orders.add(log.join(' ')),
    };
  }
  expect(await exploreRaces(setUp, TIMERS)).toEqual(COMPLETE);
  return [...orders].sort();
}

const twoTimers = (first, second) => (note) => [
  () => setTimeout(note('a'), first),
  () => setTimeout(note('b'), second),
];

test.each([
  [500, 300, ['1 2 a b', '1 2 b a', '1 a 2 b']],
  [300, 299, ['1 2 a b', '1 2 b a', '1 a 2 b']],
  [300, 300, ['1 2 a b', '1 a 2 b']],
  [300, 500, ['1 2 a b', '1 a 2 b']],
])('a timer of %p ms, and then one of %p ms', async (first, second, orders) => {
  expect(await ordersOf(twoTimers(first, second))).toEqual(orders);
});

test('one pause cannot be both long and short', async () => {
  const orders = await ordersOf((note) => [
    () => (setTimeout(note('a'), 500), setTimeout(note('b'), 600)),
    () => (setTimeout(note('x'), 300), setTimeout(note('y'), 350)),
  ]);
  expect(orders).toContain('1 2 a x y b');
  // x and y are 50 ms apart, and a and b 100.
  expect(orders).not.toContain('1 2 x a b y');
});

test("two of lodash's debounces can fire in either order", async () => {
  const steps = (note) => [debounce(note('a'), 500), debounce(note('b'), 300)];
  expect(await ordersOf(steps)).toEqual(['1 2 a b', '1 2 b a', '1 a 2 b']);
});

describe("the library's debounces", () => {
  const twoDebounces = (slow) => (tools) => {
    const log = [];
    const [a, b] = Object.entries({ a: slow, b: 300 }).map(([name, time]) =>
      createAsyncAction(name, () => log.push(name), { debounce: time }),
    );
    const { dispatch } = storeFor(tools);
    return {
      steps: [() => dispatch(a()), () => (log.push('step'), dispatch(b()))],
      atEnd: () => log.join() === 'step,a,b' && throwing(new Error('crossed'))(),
    };
  };

  test('the story and the replay tell the pause', async () => {
    const { message, replay } = await failureOf(twoDebounces(500));
    expect(replay).toBe('s +200 s t t');
    expect(message.match(/\d\. .*/g)).toEqual([
      '1. Step 1 runs',
      '2. Step 2 runs, after a pause of 200 ms',
      '3. The debounce of a runs out (500 ms)',
      '4. The debounce of b runs out (300 ms)',
    ]);
    expect(await failureOf(twoDebounces(500), { replay })).toMatchObject({ message });
  });

  test('a replay without pauses, as 0.3.0 wrote them, has none', async () => {
    const result = await exploreRaces(twoDebounces(500), { replay: 's s t t' });
    expect(result).toEqual({ schedules: 1, isComplete: false });
  });

  test.each([
    ['s +200 s t t', /no move "\+200"/],
    ['s +x s', /no move "\+x"/],
  ])('the replay %p does not fit a shorter debounce', async (replay, message) => {
    await expect(exploreRaces(twoDebounces(100), { replay })).rejects.toThrow(message);
  });
});

test('a slow reply is a pause too', async () => {
  const orders = await ordersOf((note, { later }) => [
    () => {
      setTimeout(note('a'), 500);
      void later('GET', note('reply')).then(() => setTimeout(note('b'), 300));
    },
  ]);
  expect(orders).toEqual(['1 a reply b', '1 reply a b', '1 reply b a']);
});

test('Date.now shows a pause from the step that follows it', async () => {
  const orders = await ordersOf((note) => {
    const start = Date.now();
    const noteTime = (name) => () => note(`${name}@${Date.now() - start}`)();
    return [
      () => setTimeout(noteTime('a'), 500),
      () => (noteTime('')(), setTimeout(noteTime('b'), 300)),
    ];
  });
  expect(orders).toEqual(['1 2 @0 b@300 a@500', '1 2 @200 a@500 b@500', '1 a@500 2 @500 b@800']);
});

test('a timer that is set for a deadline fires at it, whatever the pauses', async () => {
  const setUp = jest.fn((note) => {
    const deadline = Date.now() + 499;
    const atDeadline = () => note(Date.now() === deadline ? 'b' : 'late')();
    return [() => setTimeout(note('a'), 500), () => setTimeout(atDeadline, deadline - Date.now())];
  });
  expect(await ordersOf(setUp)).toEqual(['1 2 b a', '1 a 2 late']);
  expect(setUp.mock.calls.length).toBeLessThan(10);
});

test('what the app does because of a pause is explored', async () => {
  const orders = await ordersOf((note, { later }) => {
    const start = Date.now();
    function step() {
      if (Date.now() - start > 100) void later('GET', note('refetch'));
      setTimeout(note('b'), 300);
    }
    return [() => setTimeout(note('a'), 500), step];
  });
  expect(orders.filter((order) => order.startsWith('1 2'))).toEqual([
    '1 2 a b refetch',
    '1 2 a refetch b',
    '1 2 b a',
    '1 2 refetch a b',
  ]);
});

test('a timer that does nothing makes a pause, for code that only reads the time', async () => {
  const orders = await ordersOf((note) => {
    const save = debounce(note('save'), 300);
    return [() => (save(), setTimeout(note('leave'), 400), setTimeout(() => {}, 200)), save];
  });
  expect(orders).toContain('1 2 leave save');
});

test("a check that sleeps hides no order of the app's timers", async () => {
  const always = () => new Promise((resolve) => setTimeout(resolve, 1000));
  expect(await ordersOf(twoTimers(500, 300), { always })).toEqual(
    await ordersOf(twoTimers(500, 300)),
  );
});

test('a scenario that differs when it is run again with a pause gets an error', async () => {
  let runs = 0;
  function setUp() {
    setTimeout(() => {}, 500 + ++runs);
    return { steps: [() => (Date.now(), setTimeout(() => {}, 300))] };
  }
  await expect(exploreRaces(setUp, TIMERS)).rejects.toThrow(/differs between runs/);
});
