import { isEqualByValue } from '../../src/react/isEqualByValue';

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
  loop,
])('%s is compared by what it holds', (create) => {
  expect([1, 2].map((n) => isEqualByValue(create(1), create(n)))).toEqual([true, false]);
});

test('order and undefined fields do not count, while kinds and files do', () => {
  expect(isEqualByValue({ a: 1, b: 2, c: undefined }, { b: 2, a: 1 })).toBe(true);
  const pairs = [
    [1, '1'],
    [null, {}],
    [[], { length: 0 }],
    [new Blob(['a']), new Blob(['b'])],
  ];
  expect(pairs.filter(([one, other]) => isEqualByValue(one, other))).toEqual([]);
});
