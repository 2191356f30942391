import { spawnSync } from 'node:child_process';
import { ROOT } from '../support/node';

function lintImport(file, target, name = 'Thing') {
  const args = ['eslint', '--stdin', '--stdin-filename', `src/${file}.ts`];
  const input = `import type { ${name} } from '${target}.js';\nexport type Other = ${name};`;
  const { status, stdout } = spawnSync('npx', args, { cwd: ROOT, input, encoding: 'utf8' });
  return [status, stdout];
}

test.each([
  ['status/transition', '../middleware/runtime', 'no-restricted-imports'],
  ['middleware/gate', './lanes', 'import-x/no-cycle'],
  ['outbox/turns', '../middleware/runtime', 'uses the engine only through delivery'],
  ['react/useAsyncLoad', '../middleware/runtime', 'uses the engine only through sentRequests'],
])('ESLint refuses a type that %s takes from %s', (file, target, rule) => {
  expect(lintImport(file, target)).toEqual([1, expect.stringContaining(rule)]);
});

test('ESLint lets a folder import the file of the engine that was made for it', () => {
  const verdict = lintImport('react/useAsyncLoad', '../middleware/sentRequests', 'SentRequest');
  expect(verdict).toEqual([0, '']);
});
