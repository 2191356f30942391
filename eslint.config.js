import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const forbidImports = (group, message) => ({
  'no-restricted-imports': ['error', { patterns: [{ group, message }] }],
});

export default defineConfig(
  globalIgnores(['dist', 'coverage', 'reports', '.stryker-tmp']),
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  { files: ['examples/browser/public/*.js'], languageOptions: { globals: globals.browser } },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      // A task rejects with the very value that was thrown, whatever it is.
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
      'no-restricted-globals': ['error', 'process', 'window', 'DOMException', 'structuredClone'],
    },
  },
  {
    files: ['src/**/*.ts'],
    ignores: ['src/react/**'],
    rules: forbidImports(['react', 'react-*', '**/react/*'], 'Only src/react may use React.'),
  },
  {
    files: ['src/{status,actions,errors}/*.ts'],
    rules: forbidImports(['react*', '**/middleware/*', '**/bindings/*'], 'This folder is pure.'),
  },
  {
    files: ['__tests__/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommended],
  },
);
