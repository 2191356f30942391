import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';
import { ROOT } from './node';

const manual = readdirSync(`${ROOT}/docs`).filter((name) => name.endsWith('.md'));

export const PAGES = ['README.md', 'CHANGELOG.md', ...manual.map((name) => `docs/${name}`)];

export const readPage = (page) => readFileSync(`${ROOT}/${page}`, 'utf8');

/** A page's code in one language. The rest is blanked, so that line numbers stay the page's. */
export function codeOf(page, language = /^(tsx?|typescript)$/) {
  let isInside = false;
  const keepCode = (line) => {
    if (!line.startsWith('```')) return isInside ? line : '';
    isInside = language.test(line.slice(3));
    return '';
  };
  return readPage(page).split('\n').map(keepCode).join('\n');
}

export function transpilePage(page, module) {
  const compilerOptions = { module, target: 'es2022', jsx: 'react-jsx' };
  return ts.transpileModule(codeOf(page), { compilerOptions, fileName: 'page.tsx' }).outputText;
}

/** Runs a page's TypeScript with these globals, and gives its exports. */
export function loadPage(page, globals) {
  const scope = { ...globals, require, exports: {} };
  new Function(...Object.keys(scope), transpilePage(page, 'commonjs'))(...Object.values(scope));
  return scope.exports;
}
