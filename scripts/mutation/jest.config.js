import everything from '../../jest.config.js';

export default {
  ...everything.projects[0],
  rootDir: '../..',
  testMatch: ['<rootDir>/__tests__/{actions,bindings,middleware,properties,status}/*.test.ts'],
  // Too slow to repeat for each mutant.
  testPathIgnorePatterns: ['scale.test.ts'],
};
