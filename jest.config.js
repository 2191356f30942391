const common = {
  // Type tests run `tsc` themselves, so the rest are only transpiled.
  transform: { '\\.(tsx?|js)$': ['ts-jest', { tsconfig: '__tests__/tsconfig.jest.json' }] },
  // These two ship only ES modules.
  transformIgnorePatterns: ['/node_modules/(?!svelte|esm-env|@redux-devtools)', '/dist/'],
  moduleNameMapper: {
    '^redux-spud$': '<rootDir>/src/index.ts',
    '^redux-spud/(\\w+)$': '<rootDir>/src/$1/index.ts',
    '^(\\.{1,2}/.*)\\.js$': '$1',
  },
  modulePathIgnorePatterns: ['<rootDir>/dist/'],
  restoreMocks: true,
};

const testsIn = (folder) => [`<rootDir>/__tests__/${folder}/*.test.ts?(x)`];

const REACT_18 = { '^react(/.*)?$': 'react18$1', '^react-dom(/.*)?$': 'react-dom18$1' };

function compiledFor(target) {
  const options = {
    presets: ['@babel/preset-typescript', ['@babel/preset-react', { runtime: 'automatic' }]],
    plugins: [
      ['babel-plugin-react-compiler', { target }],
      '@babel/plugin-transform-modules-commonjs',
    ],
  };
  return { '/react/matrix/.*\\.tsx$': ['babel-jest', options] };
}

/** The same tests on each React, with and without the React Compiler. */
const reactMatrix = ['18', '19'].flatMap((react) =>
  [false, true].map((isCompiled) => ({
    ...common,
    displayName: `react-${react}${isCompiled ? '-compiled' : ''}`,
    testMatch: testsIn('react/matrix'),
    testEnvironment: 'jsdom',
    globals: { MATRIX: { react, isCompiled } },
    transform: { ...(isCompiled && compiledFor(react)), ...common.transform },
    moduleNameMapper: { ...(react === '18' && REACT_18), ...common.moduleNameMapper },
  })),
);

export default {
  testTimeout: 120_000,
  collectCoverageFrom: ['src/**/*.ts'],
  projects: [
    {
      ...common,
      displayName: 'library',
      testMatch: testsIn('**'),
      testPathIgnorePatterns: ['/__tests__/(package|browser|clients|react/matrix)/'],
    },
    ...reactMatrix,
    // Needs the npm registry.
    { ...common, displayName: 'package', testMatch: testsIn('package') },
    // Needs the packages of `__tests__/clients/package.json`.
    { ...common, displayName: 'clients', testMatch: testsIn('clients') },
    // Needs Chromium.
    { ...common, displayName: 'browser', testMatch: testsIn('browser') },
  ],
};
