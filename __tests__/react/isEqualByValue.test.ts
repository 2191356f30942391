import { digestOf, isEqualByValue } from '../../src/react/isEqualByValue';

class Range {
  constructor(from) {
    this.from = from;
  }
}

function loop(name) {
  const value = { name };
  return Object.assign(value, { self: value });
}

test.each([
  (n) => ({ a: [n], b: NaN }),
  (n) => Array(n),
  (n) => new Date(n),
  (n) => new URL(`http://host/${n}`),
  (n) => new URLSearchParams({ n }),
  (n) => new Map([['a', { n }]]),
  (n) => new Range(n),
  (n) => new RegExp(`wren${n}`),
  (n) => new RegExp('wren', 'gi'.slice(0, n)),
  (n) => new Error(`no ${n}`),
  (n) => Object(n),
  (n) => Uint8Array.of(0, n, 2).subarray(1),
  (n) => Float32Array.of(NaN, n),
  (n) => Uint8Array.of(n).buffer,
  (n) => new DataView(Uint8Array.of(n).buffer),
  (n) => Buffer.of(n),
  loop,
])('%s is compared by what it holds', (create) => {
  expect([1, 2].map((n) => isEqualByValue(create(1), create(n)))).toEqual([true, false]);
  expect([1, 2].map((n) => digestOf(create(1)) === digestOf(create(n)))).toEqual([true, false]);
});

test('order and undefined fields do not count, while kinds and files do', () => {
  expect(isEqualByValue({ a: 1, b: 2, c: undefined }, { b: 2, a: 1 })).toBe(true);
  expect(digestOf({ a: 1, b: 2, c: undefined })).toBe(digestOf({ b: 2, a: 1 }));
  const pairs = [
    [Uint8Array.of(1), Int8Array.of(1)],
    [1, '1'],
    [null, {}],
    [[], { length: 0 }],
    [new Blob(['a']), new Blob(['b'])],
  ];
  expect(pairs.filter(([one, other]) => isEqualByValue(one, other))).toEqual([]);
});

test.each([
  ['a function', () => {}, 'text'],
  ['an object that shows nothing', new (class {})(), {}],
])('%s differs from data, whichever comes first', (_, one, other) => {
  expect([isEqualByValue(one, other), isEqualByValue(other, one)]).toEqual([false, false]);
});
