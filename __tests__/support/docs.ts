import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { ROOT } from './node';

const manual = readdirSync(`${ROOT}/docs`).filter((name) => name.endsWith('.md'));

export const PAGES = [
  'README.md',
  'CHANGELOG.md',
  'CONTRIBUTING.md',
  ...manual.map((name) => `docs/${name}`),
];

export const readPage = (page) => readFileSync(`${ROOT}/${page}`, 'utf8');

/** A page's code in one language. The rest is blanked, so that line numbers stay the page's. */
export function codeOf(page, language = /^(tsx?|typescript)$/, text = readPage(page)) {
  let isInside = false;
  const keepCode = (line) => {
    if (!line.startsWith('```')) return isInside ? line : '';
    isInside = language.test(line.slice(3));
    return '';
  };
  return text.split('\n').map(keepCode).join('\n');
}

/** A page's TypeScript, with the changes that its `diff` blocks ask for. */
export function programOf(page, text = readPage(page)) {
  let program = codeOf(page, undefined, text);
  for (const [, diff] of text.matchAll(/^```diff\n([^]*?)^```/gm)) {
    const [before, after] = [/^\+.*\n/gm, /^-.*\n/gm].map((other) =>
      diff.replace(other, '').replace(/^./gm, '').trim(),
    );
    // A page may also show a change to code that is not on it.
    program = program.replace(before, () => after);
  }
  return program;
}

export function transpilePage(page, module, text) {
  const compilerOptions = { module, target: 'es2022', jsx: 'react-jsx' };
  return ts.transpileModule(programOf(page, text), { compilerOptions, fileName: 'page.tsx' })
    .outputText;
}

/** Runs a page's TypeScript with these globals, and gives its exports. `text` replaces the page's. */
export function loadPage(page, globals, text) {
  const scope = { ...globals, require, exports: {} };
  new Function(...Object.keys(scope), transpilePage(page, 'commonjs', text))(
    ...Object.values(scope),
  );
  return scope.exports;
}
