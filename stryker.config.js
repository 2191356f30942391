import jestConfig from './jest.config.js';

const [library] = jestConfig.projects;

export default {
  testRunner: 'jest',
  mutate: ['src/middleware/*.ts', 'src/status/*.ts'],
  jest: {
    config: {
      ...library,
      projects: undefined,
      testMatch: ['<rootDir>/__tests__/{actions,bindings,middleware,properties,status}/*.test.ts'],
    },
  },
  reporters: ['clear-text', 'json'],
  clearTextReporter: { reportTests: false, logTests: false },
};
