import { readFileSync } from 'node:fs';
import { ROOT } from '../support/node';

test.each(['esm', 'cjs'])("in %s, the React entry alone starts with 'use client'", (format) => {
  const isClient = (name) =>
    readFileSync(`${ROOT}/dist/${format}/${name}.js`, 'utf8').startsWith("'use client';");
  expect(['react', 'index', 'shared'].filter(isClient)).toEqual(['react']);
});
