/** A seeded source of chance: a counter, whose bits are mixed. */
export function createRandom(seed) {
  let counter = Math.imul(seed, 0x2c1b3c6d);
  function next() {
    let bits = (counter = (counter + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }
  const below = (count) => Math.floor(next() * count);
  return {
    next,
    below,
    chance: (share) => next() < share,
    oneOf: (...choices) => choices[below(choices.length)],
  };
}
