import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { codeOf, PAGES, programOf, readPage, transpilePage } from '../support/docs';
import { ROOT, run, succeeded } from '../support/node';
import { guideAndReference, guideWith, RECIPES } from './notesApp';

/** These pages add to the code of the outbox's guide. */
const WHOLE_TEXTS = {
  'docs/outbox-recipes.md': guideWith(RECIPES, 'files: true, canSend: isFresh,'),
  'docs/outbox-reference.md': guideAndReference(),
};

test('every TypeScript example compiles against the built package', () => {
  const sources = new Map(
    PAGES.map((page) => [`${ROOT}/${page}.tsx`, programOf(page, WHOLE_TEXTS[page])]),
  );
  const { options } = ts.convertCompilerOptionsFromJson(
    { strict: true, target: 'es2022', module: 'preserve', jsx: 'react-jsx', skipLibCheck: true },
    ROOT,
  );
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => sources.get(file) ?? ts.sys.readFile(file);
  const declarations = readdirSync(__dirname)
    .filter((name) => name.endsWith('.d.ts'))
    .map((name) => `${__dirname}/${name}`);
  const program = ts.createProgram([...declarations, ...sources.keys()], options, host);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe('');
  expect(program.getSourceFile(`${ROOT}/dist/esm/index.d.ts`)).toBeDefined();
});

test("the README's example prints what its comments say", () => {
  const promised = [...codeOf('README.md').matchAll(/^console\.log.* \/\/ (.*)$/gm)];
  const args = ['--input-type=module', '--eval', transpilePage('README.md', 'esnext')];
  expect(promised).toHaveLength(3);
  expect(run(process.execPath, args)).toEqual(
    succeeded(promised.map(([, line]) => `${line}\n`).join('')),
  );
});

test('the API page names every export', () => {
  const page = readPage('docs/api.md');
  const names = ['src', 'src/react', 'src/outbox', 'src/testing']
    .map((folder) => `${folder}/index.ts`)
    .flatMap((file) =>
      ts
        .createSourceFile(file, ts.sys.readFile(`${ROOT}/${file}`), ts.ScriptTarget.Latest)
        .statements.flatMap((statement) => statement.exportClause.elements)
        .map((element) => element.name.text),
    );
  expect(names).toEqual(expect.arrayContaining(['createAsyncAction', 'Task', 'useThunks']));
  expect(names.filter((name) => !new RegExp(`\`${name}\\b`).test(page))).toEqual([]);
});

test('each test that the promises name exists', () => {
  const files = [...readPage('docs/promises.md').matchAll(/`([\w/]+(?:\.test)?\.ts)`/g)];
  expect(files.length).toBeGreaterThan(10);
  expect(files.filter(([, file]) => !existsSync(`${ROOT}/__tests__/${file}`))).toEqual([]);
});

test('every link leads to a file, and to a heading in it', () => {
  const anchorsOf = (page) =>
    [...readPage(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = PAGES.flatMap((page) =>
    [...readPage(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)].map(([, path, anchor]) => ({
      page,
      target: path ? join(dirname(page), path) : page,
      anchor,
    })),
  );
  const isBroken = ({ target, anchor }) =>
    !existsSync(`${ROOT}/${target}`) || (anchor && !anchorsOf(target).includes(anchor));
  expect(links.map(({ target }) => target)).toEqual(expect.arrayContaining(PAGES.slice(2)));
  expect(links.filter(isBroken)).toEqual([]);
});
