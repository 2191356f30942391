import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders of `src`, and those that each may import. A request travels down this list. */
const BASICS = ['checks', 'errors', 'plain', 'actions'];
const LAYERS = {
  checks: [],
  errors: ['checks'],
  plain: ['checks'],
  actions: ['checks', 'errors', 'plain'],
  middleware: BASICS,
  status: BASICS,
  optimistic: BASICS,
  bindings: [...BASICS, 'middleware', 'status'],
  workflow: [...BASICS, 'middleware', 'bindings'],
  adapters: [...BASICS, 'middleware'],
  react: [...BASICS, 'middleware', 'status', 'bindings'],
  outbox: [...BASICS, 'middleware', 'optimistic', 'bindings'],
  testing: [...BASICS, 'middleware', 'bindings'],
};

/** A folder that is named here may import only these files of `src/middleware`, even for a type. */
const ENGINE_FILES = {
  react: ['sentRequests'],
  outbox: ['delivery'],
};

function layerRules([layer, allowed]) {
  const others = Object.keys(LAYERS).filter((name) => name !== layer && !allowed.includes(name));
  const patterns = [
    { regex: `\\./(${others.join('|')})/`, message: `src/${layer} may not import this layer.` },
    { regex: '\\./index\\.js$', message: 'An entry point is for users.' },
  ];
  const engineFiles = ENGINE_FILES[layer];
  if (engineFiles) {
    patterns.push({
      regex: `\\./middleware/(?!(${engineFiles.join('|')})\\.js$)`,
      message: `src/${layer} uses the engine only through ${engineFiles.join(', ')}. Add an operation there.`,
    });
  }
  if (layer !== 'react') patterns.push({ regex: '^react', message: 'Only src/react uses React.' });
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

export default defineConfig(
  globalIgnores(['dist', 'coverage']),
  js.configs.recommended,
  { files: ['**/*.{js,cjs}'], languageOptions: { globals: globals.node } },
  {
    files: [
      'examples/browser/public/*.js',
      'examples/react/page/*.{js,jsx}',
      'examples/offline/page/*.js',
      '__tests__/support/outboxPage.js',
      'bench/reactList.js',
    ],
    languageOptions: { globals: globals.browser, parserOptions: { ecmaFeatures: { jsx: true } } },
  },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      'import-x/no-cycle': ['error', { includeTypes: true, ignoreExternal: true }],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      // A task rejects with the very value that was thrown, whatever it is.
      '@typescript-eslint/prefer-promise-reject-errors': 'off',
      'no-restricted-globals': ['error', 'process', 'window', 'DOMException', 'structuredClone'],
    },
  },
  Object.entries(LAYERS).map(layerRules),
  {
    files: ['__tests__/**/*.{ts,tsx}'],
    extends: [tseslint.configs.recommended],
  },
);
