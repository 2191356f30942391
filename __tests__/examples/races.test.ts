import { codeOf } from '../support/docs';
import { run } from '../support/node';

test("it finds the rollback bug with the README's story, then passes the mended reducer", () => {
  const { status, stdout } = run(process.execPath, ['examples/races.js']);
  const story = codeOf('README.md', /^text$/).trim();
  expect(story).toMatch(/^redux-spud: the check/);
  expect([status, stdout]).toEqual([0, expect.stringContaining(story)]);
  expect(stdout).toMatch(/"mended"\s+All 8 schedules pass/);
});
