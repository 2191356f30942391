import { existsSync, readdirSync, rmSync } from 'node:fs';
import { relative, sep } from 'node:path';
import typescript from '@rollup/plugin-typescript';

/** Tells Node and TypeScript which module system the files in a build folder use. */
const packageScope = (type) => ({
  name: 'package-scope',
  generateBundle() {
    const source = `${JSON.stringify({ type, sideEffects: false })}\n`;
    this.emitFile({ type: 'asset', fileName: 'package.json', source });
  },
});

/** A folder of `src` with an `index.ts` is an entry point of its own, such as `redux-spud/react`. */
const entryFolders = readdirSync('src').filter((name) => existsSync(`src/${name}/index.ts`));

const input = {
  index: 'src/index.ts',
  ...Object.fromEntries(entryFolders.map((name) => [name, `src/${name}/index.ts`])),
};

/** One chunk for all that the entry points may share, and not one for each pair of them. */
function chunkOf(file) {
  const [top] = relative('src', file).split(sep);
  return ['..', 'index.ts', ...entryFolders].includes(top) ? undefined : 'shared';
}

const build = (format, type) => ({
  input,
  external: ['react', 'react-redux'],
  output: {
    dir: `dist/${format}`,
    format,
    sourcemap: true,
    banner: ({ name }) => (name === 'react' ? "'use client';" : ''),
    chunkFileNames: 'shared.js',
    manualChunks: chunkOf,
    minifyInternalExports: false,
    generatedCode: 'es2015',
  },
  plugins: [
    typescript({ outDir: `dist/${format}`, declaration: true, noEmitOnError: true }),
    packageScope(type),
  ],
});

rmSync('dist', { recursive: true, force: true });

export default [build('esm', 'module'), build('cjs', 'commonjs')];
