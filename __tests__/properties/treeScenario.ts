import fc from 'fast-check';
import { HANDLINGS } from '../support/store';
import { back, maybe, often, small, step } from './scenario';

const seldom = (arbitrary) => fc.oneof(often(3, fc.constant(undefined)), often(1, arbitrary));

const options = fc.record({
  isPlain: seldom(fc.constant(true)),
  isKeyed: fc.boolean(),
  optimistic: seldom(fc.constant(true)),
  concurrency: fc.constantFrom('parallel', 'latest', 'join', 'queue', 'keepLatest', 'toggle'),
  limit: maybe(fc.integer({ min: 1, max: 2 })),
  scope: fc.constantFrom(undefined, undefined, 'a', 'b', 'by key'),
  debounce: seldom(small),
  maxWait: maybe(small),
  timeout: seldom(fc.integer({ min: 2, max: 6 })),
  retry: seldom(fc.record({ retries: fc.constant(1), delay: small })),
});

const request = {
  action: fc.nat(2),
  key: fc.constantFrom('a', 'b'),
  debounce: seldom(fc.nat(2)),
  hasSignal: fc.boolean(),
};

const start = step('start', request);

/** A side effect dispatches `clearAll` itself. */
const logOut = step('logOut', { back });

const command = fc.oneof(
  step('cancel', { action: request.action }),
  step('cancelAll'),
  step('clear'),
  step('abort'),
);

const plainStep = fc.oneof(
  often(6, start),
  often(14, step('spawn', { ...request, back, isCaught: fc.boolean() })),
  often(1, step('pause', { back, time: small })),
  often(1, step('progress', { back })),
  often(4, step('resolve', { back })),
  often(2, step('reject', { back })),
  often(1, step('cancelTask', { back })),
  often(2, command),
);

/** Where an app can react to an event. A middleware stands before or after ours. */
const PLACES = [
  'subscriber',
  'listener',
  'outer middleware, before next',
  'outer middleware, after next',
  'inner middleware, before next',
  'inner middleware, after next',
];

/** Takes steps at the next such moment. */
const hookStep = (moment) =>
  step('hook', {
    ...moment,
    steps: fc.array(fc.oneof(plainStep, command, start, step('write')), {
      minLength: 1,
      maxLength: 2,
    }),
  });

const onEvent = hookStep({
  place: fc.constantFrom(...PLACES),
  on: fc.constantFrom('started', 'progress', 'done', 'failed', 'cancelled'),
});

const inSideEffect = hookStep({
  place: fc.constant('side effect'),
  on: fc.constantFrom('abort', 'run'),
});

const handling = fc.constantFrom(...Object.keys(HANDLINGS));

export const treeScenario = fc.record({
  handlings: fc.record({ outer: handling, inner: handling }),
  actions: fc.tuple(options, options, options),
  steps: fc.array(
    fc.oneof(
      often(32, plainStep),
      often(4, step('tick')),
      often(1, logOut),
      often(10, onEvent),
      often(2, inSideEffect),
    ),
    { maxLength: 40, size: 'max' },
  ),
  /** At the end, a side effect that was stopped goes on in a loop that ignores every refusal. */
  loop: seldom(seldom(fc.record({ back, on: fc.constantFrom('request', 'delay', 'waitFor') }))),
});
