const common = {
  // Type tests run `tsc` themselves, so the rest are only transpiled.
  transform: { '\\.(tsx?|js)$': ['ts-jest', { tsconfig: '__tests__/tsconfig.jest.json' }] },
  // These two ship only ES modules.
  transformIgnorePatterns: ['/node_modules/(?!svelte|esm-env|@redux-devtools)', '/dist/'],
  moduleNameMapper: {
    '^redux-spud$': '<rootDir>/src/index.ts',
    '^redux-spud/react$': '<rootDir>/src/react/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  modulePathIgnorePatterns: ['<rootDir>/dist/'],
  restoreMocks: true,
};

const testsIn = (folder) => [`<rootDir>/__tests__/${folder}/*.test.ts?(x)`];

export default {
  testTimeout: 120_000,
  projects: [
    {
      ...common,
      displayName: 'library',
      testMatch: testsIn('**'),
      testPathIgnorePatterns: ['/__tests__/(package|browser)/'],
    },
    // Needs the npm registry.
    { ...common, displayName: 'package', testMatch: testsIn('package') },
    // Needs Chromium.
    { ...common, displayName: 'browser', testMatch: testsIn('browser') },
  ],
};
