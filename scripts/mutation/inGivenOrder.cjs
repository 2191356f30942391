// A Jest sequencer: runs the test files in the order that judge.js gives.
const order = JSON.parse(process.env.TEST_ORDER);

module.exports = class {
  sort = (tests) => tests.toSorted((a, b) => order.indexOf(a.path) - order.indexOf(b.path));
  cacheResults() {}
};
