import { codeOf } from '../support/docs';
import { run } from '../support/node';
import { withoutStopwatch } from '../support/stopwatch';

let status, stdout, stderr;
beforeAll(() => void ({ status, stdout, stderr } = run(process.execPath, ['examples/races.js'])));

test('it finds that two failed taps roll back wrongly, then passes the optimistic option', () => {
  expect([status, withoutStopwatch(stderr)]).toEqual([0, '']);
  expect(stdout).toMatch(/page shows true, and the server has false.*replay: 's s 1! 2!'/s);
  expect(stdout).toMatch(/"optimistic" option\s+All 8 schedules pass/);
});

test('the README quotes its story', () => {
  const story = codeOf('README.md', /^text$/).trim();
  expect(story).toMatch(/^redux-spud: the check/);
  expect(stdout).toContain(story);
});
