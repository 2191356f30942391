// A Jest reporter: ends the run at the first failed test. Jest's `--bail` would finish the file.
const { writeFileSync } = require('node:fs');

function stop(testFile) {
  writeFileSync('catcher.txt', testFile.path);
  process.exit(1);
}

module.exports = class {
  onTestCaseResult(testFile, { status }) {
    if (status === 'failed') stop(testFile);
  }

  onTestFileResult(testFile, { testExecError }) {
    if (testExecError) stop(testFile);
  }
};
