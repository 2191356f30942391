import { run, succeeded } from '../support/node';

/** Runs `script` with a slice of the types a and b. `before` runs before the library loads. */
function runAfter(before, script) {
  const code = `${before};
    const { asyncStatusReducer: reduce, createLifecycle } = await import('redux-spud');
    const done = (type, result) => createLifecycle(type).done({ result });
    const slice = [done('a', 1), done('b', 2)].reduce(reduce, undefined);
    ${script}`;
  return run(process.execPath, ['--input-type=module', '--eval', code]);
}

const whenAskedForNewSyntax = (answer) => `globalThis.RegExp = new Proxy(RegExp, {
  apply(real, _, args) { if (args[0] !== '(?<a>)|(?<a>)') return real(...args); ${answer} },
})`;
const NEW_ENGINE = whenAskedForNewSyntax('return /a/');
const OLD_ENGINE = whenAskedForNewSyntax('throw new SyntaxError()');

const PRINT_WAY_OF_COPYING = `const { assign } = Object;
  let way = 'loop';
  Object.assign = (...args) => (args[1] === slice && (way = 'assign'), assign(...args));
  reduce(slice, done('a', 3));
  console.log(way);`;

describe.each([
  ['a new engine', NEW_ENGINE, 'assign'],
  ['an old engine', OLD_ENGINE, 'loop'],
])('in %s', (_, engine, way) => {
  test(`the slice is copied by ${way}`, () => {
    expect(runAfter(engine, PRINT_WAY_OF_COPYING)).toEqual(succeeded(`${way}\n`));
  });

  test('the copy has every type and nothing inherited, and the original is unchanged', () => {
    const script = `Object.prototype.added = () => {};
      for (const each of [slice, reduce(slice, done('a', 3))]) {
        console.log(Object.keys(each).join(), each.a.data, each.b.data, Object.isFrozen(each.a));
      }`;
    expect(runAfter(engine, script)).toEqual(succeeded('a,b 1 2 true\na,b 3 2 true\n'));
  });
});

test('core-js does not change how the slice is copied', () => {
  const { stdout } = runAfter('', PRINT_WAY_OF_COPYING);
  expect(stdout).toMatch(/^(assign|loop)\n$/);
  const polyfilled = runAfter("await import('core-js/full/index.js')", PRINT_WAY_OF_COPYING);
  expect(polyfilled).toEqual(succeeded(stdout));
});
