import { rmSync } from 'node:fs';
import typescript from '@rollup/plugin-typescript';

/** Tells Node and TypeScript which module system the files in a build folder use. */
const packageScope = (type) => ({
  name: 'package-scope',
  generateBundle() {
    const source = `${JSON.stringify({ type, sideEffects: false })}\n`;
    this.emitFile({ type: 'asset', fileName: 'package.json', source });
  },
});

const build = (format, type) => ({
  input: { index: 'src/index.ts', react: 'src/react/index.ts', testing: 'src/testing/index.ts' },
  external: ['react', 'react-redux'],
  output: {
    dir: `dist/${format}`,
    format,
    sourcemap: true,
    banner: ({ name }) => (name === 'react' ? "'use client';" : ''),
    chunkFileNames: 'shared.js',
    // One chunk for what the entries share, and not one for each pair of them.
    manualChunks: (id) =>
      /src[\\/](?!react|testing)\w+[\\/].*\.ts$/.test(id.slice(process.cwd().length))
        ? 'shared'
        : undefined,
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
