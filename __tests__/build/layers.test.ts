import { spawnSync } from 'node:child_process';
import { ROOT } from '../support/node';

test.each([
  ['status/transition', '../middleware/runtime', 'no-restricted-imports'],
  ['middleware/gate', './lanes', 'import-x/no-cycle'],
])('ESLint refuses a type that %s takes from %s', (file, target, rule) => {
  const args = ['eslint', '--stdin', '--stdin-filename', `src/${file}.ts`];
  const input = `import type { Thing } from '${target}.js';\nexport type Other = Thing;`;
  const { status, stdout } = spawnSync('npx', args, { cwd: ROOT, input, encoding: 'utf8' });
  expect([status, stdout]).toEqual([1, expect.stringContaining(rule)]);
});
