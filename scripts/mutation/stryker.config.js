export default {
  testRunner: 'jest',
  mutate: ['src/{middleware,status}/*.ts'],
  jest: { configFile: 'scripts/mutation/jest.config.js' },
  reporters: ['clear-text', 'progress-append-only', 'json'],
  clearTextReporter: { reportTests: false, logTests: false },
};
