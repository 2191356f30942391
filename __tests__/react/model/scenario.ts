// The random sequences. A form starts `save` through `useAsyncCall`, and rows show `load` through
// `useAsyncLoad`.
import fc from 'fast-check';

const maybe = (arbitrary, freq = 2) => fc.option(arbitrary, { nil: undefined, freq });
const move = (name, fields = {}) => fc.record({ name: fc.constant(name), ...fields });
const often = (weight, arbitrary) => ({ weight, arbitrary });

const id = fc.integer({ min: 1, max: 4 });
const type = fc.constantFrom('save', 'load');
/** Picks a task or a run, counting back from the newest. */
const back = fc.constantFrom(0, 0, 0, 1, 2, 3);

const options = fc.record({
  isKeyed: fc.boolean(),
  hidesParams: fc.boolean(),
  concurrency: fc.constantFrom('parallel', 'latest', 'join', 'queue', 'keepLatest', 'toggle'),
  limit: maybe(fc.integer({ min: 1, max: 2 })),
  scope: fc.constantFrom(undefined, undefined, undefined, 'shared'),
  timeout: fc.constantFrom(undefined, undefined, 3),
  delays: fc.constantFrom({}, {}, { debounce: 2 }, { debounce: 2, maxWait: 3 }),
});

const command = fc.oneof(
  often(2, move('clearAll')),
  often(1, move('cancelAll')),
  often(1, move('cancelAction', { type, id: maybe(id) })),
  often(1, move('resetAction', { type, id: maybe(id), purge: fc.boolean() })),
);

const start = move('start', {
  id,
  refusal: fc.constantFrom(undefined, undefined, undefined, undefined, 'condition', 'signal'),
});

/** Makes a move at the next such event, from inside a listener or a middleware. */
const trap = move('trap', {
  place: fc.constantFrom('listener', 'beforeNext', 'afterNext'),
  on: fc.constantFrom('started', 'done', 'failed', 'cancelled', 'clearAll'),
  move: fc.oneof(often(3, command), often(1, start), often(1, move('dispatchLoad', { id }))),
});

const formMoves = [
  often(10, start),
  often(1, move('cancelForm')),
  often(1, fc.oneof(move('resetForm'), move('remountForm'))),
  often(3, move('cancelTask', { back, reason: fc.constantFrom(undefined, 'skipped') })),
];

const rowMoves = [
  often(7, move('showRows', { ids: fc.array(maybe(id, 8), { maxLength: 4 }) })),
  often(2, move('typeAhead')),
  often(2, move('renderAgain')),
  often(1, move('toggleHidden')),
  often(1, move('reload', { back })),
  often(2, move('dispatchLoad', { id })),
];

const otherMoves = [
  often(8, move('resolve', { back })),
  often(3, move('reject', { back })),
  often(1, move('progress', { back })),
  often(4, move('tick')),
  often(2, command),
  often(2, trap),
];

const sequenceOf = (moves) =>
  fc.array(fc.oneof(...moves, ...otherMoves), { maxLength: 24, size: 'max' });

export const scenario = fc.record({
  setting: fc.record({
    save: options,
    load: options,
    reuse: fc.boolean(),
    isStrict: fc.boolean(),
    paramsKind: fc.constantFrom('plain', 'plain', 'pattern', 'bulky'),
  }),
  // A sequence about one hook alone gets further with it.
  moves: fc.oneof(...[formMoves, rowMoves, [...formMoves, ...rowMoves]].map(sequenceOf)),
});
