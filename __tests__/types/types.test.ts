import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { ROOT, run, succeeded } from '../support/node';

test.each(['false', 'true'])('the type tests compile (exactOptionalPropertyTypes: %s)', (exact) => {
  const tsc = require.resolve('typescript/bin/tsc');
  const args = [tsc, '--project', __dirname, '--exactOptionalPropertyTypes', exact];
  expect(run(process.execPath, args)).toEqual(succeeded(''));
});

test('no declaration contains any', () => {
  const folder = `${ROOT}/dist/esm`;
  const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.d.ts'));
  const hasAny = (node) => node.kind === ts.SyntaxKind.AnyKeyword || ts.forEachChild(node, hasAny);
  const parse = (name) => ts.createSourceFile(name, readFileSync(`${folder}/${name}`, 'utf8'), 99);
  expect(files).toContain('index.d.ts');
  expect(files.filter((name) => hasAny(parse(name)))).toEqual([]);
});
