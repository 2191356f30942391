import fc from 'fast-check';
import { back, maybe, often, small, step } from './scenario';

const seldom = (arbitrary) => fc.oneof(often(3, fc.constant(undefined)), often(1, arbitrary));

const options = fc.record({
  isKeyed: fc.boolean(),
  concurrency: fc.constantFrom('parallel', 'latest', 'join', 'queue', 'keepLatest', 'toggle'),
  limit: maybe(fc.integer({ min: 1, max: 2 })),
  scope: fc.constantFrom(undefined, undefined, 'a', 'b', 'by key'),
  debounce: seldom(small),
  maxWait: maybe(small),
  timeout: seldom(fc.integer({ min: 2, max: 6 })),
  retry: seldom(fc.record({ retries: fc.constant(1), delay: small })),
});

const request = { action: fc.nat(2), key: fc.constantFrom('a', 'b'), debounce: seldom(fc.nat(2)) };

const plainStep = fc.oneof(
  often(5, step('start', request)),
  often(14, step('spawn', { ...request, back, isCaught: fc.boolean() })),
  often(1, step('pause', { back, time: small })),
  often(4, step('resolve', { back })),
  often(1, step('reject', { back })),
  often(1, step('cancelTask', { back })),
  often(1, fc.oneof(step('cancel', { action: request.action }), step('clear'))),
);

const hookStep = step('hook', {
  on: fc.constantFrom('started', 'done', 'failed', 'cancelled', 'abort', 'run'),
  step: plainStep,
});

export const treeScenario = fc.record({
  actions: fc.tuple(options, options, options),
  steps: fc.array(fc.oneof(often(8, plainStep), often(1, step('tick')), often(2, hookStep)), {
    maxLength: 40,
    size: 'max',
  }),
});
