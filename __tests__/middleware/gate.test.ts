import { admit, createGate, joinLine, leave } from '../../src/middleware/gate';

// A lower-case letter arrives at the gate, and its capital leaves.
test.each([
  [1, 'abc', 'a'],
  [1, 'abcA', 'ab'],
  [1, 'abcB', 'a'],
  [1, 'abcBA', 'ac'],
  [1, 'aAb', 'ab'],
  [2, 'abcd', 'ab'],
  [2, 'abcdB', 'abc'],
  [2, 'abcdCDAe', 'abe'],
  [Infinity, 'abc', 'abc'],
])('a gate of %p, given %s, lets %s pass', (limit, moves, expected) => {
  const gate = createGate();
  const tickets = {};
  let passed = '';
  for (const owner of moves) {
    if (owner < 'a') leave(tickets[owner.toLowerCase()]);
    else {
      tickets[owner] = joinLine({ gate, owner, limit, onPass: () => (passed += owner) });
      admit(gate);
    }
  }
  expect(passed).toBe(expected);
});
