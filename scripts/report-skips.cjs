// A Jest reporter that lists each test that a browser cannot run, with the reason. Jest itself only counts them.

module.exports = class {
  onRunComplete(_contexts, { testResults }) {
    const skipped = testResults
      .flatMap((file) => file.testResults)
      .filter(({ fullName }) => fullName.includes('[skipped in '));
    for (const { fullName } of skipped) process.stderr.write(`SKIP ${fullName}\n`);
  }
};
