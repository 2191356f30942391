import fc from 'fast-check';

export const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
export const small = fc.integer({ min: 1, max: 3 });
const key = fc.constantFrom('a', 'b', '__proto__');
/** Picks among the tasks or runs so far, counting back from the newest. */
export const back = fc.nat(4);
export const step = (name, fields = {}) => fc.record({ name: fc.constant(name), ...fields });
export const often = (weight, arbitrary) => ({ weight, arbitrary });

const options = fc.record({
  isKeyed: fc.boolean(),
  concurrency: fc.constantFrom('parallel', 'latest', 'join', 'queue', 'keepLatest', 'toggle'),
  limit: maybe(small),
  debounce: maybe(small),
  timeout: maybe(small),
  retry: maybe(fc.record({ retries: small, delay: small })),
});

const plainStep = fc.oneof(
  often(10, step('start', { key, isCycle: fc.boolean() })),
  often(5, step('resolve', { back })),
  often(4, step('reject', { back })),
  often(2, step('progress', { back })),
  often(2, step('cancelTask', { back })),
  often(1, step('abort', { back })),
  often(1, step('cancel', { key: maybe(key) })),
  often(2, step('reset', { key: maybe(key), purge: fc.boolean() })),
  often(1, step('clear')),
);

/** Takes a step from inside a subscriber or an abort handler, at the next such event. */
const hookStep = step('hook', {
  on: fc.constantFrom('started', 'done', 'failed', 'cancelled', 'progress', 'reset', 'abort'),
  step: plainStep,
});

const scenarioOf = (...steps) =>
  fc.record({
    options,
    steps: fc.array(fc.oneof(often(4, plainStep), often(1, step('tick')), ...steps), {
      maxLength: 50,
      size: 'max',
    }),
  });

export const plainScenario = scenarioOf();
export const reentrantScenario = scenarioOf(often(2, hookStep));

export const pick = (list, back) => list[list.length - 1 - (back % list.length)];
