import { run, succeeded } from '../support/node';

test('the Node example prints a success, a failure and a cancellation, and exits', () => {
  expect(run(process.execPath, ['examples/birdwatch.js'])).toEqual(
    succeeded(`A bird that exists
  waiting
  success: Eurasian wren
A bird that does not
  waiting
  error: No such bird (404)
A bird that we stop waiting for
  waiting
  idle
  cancelled: it began to rain
Seen today: Eurasian wren
`),
  );
});
