import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT, run, succeeded } from '../support/node';

const SLOW = 900_000;
const MAIN_JOB = `two copies: true\n${'42 success\n'.repeat(4)}`;
const OUTBOX_JOB = 'guess storing, result 0\n'.repeat(4);
const COMPILERS = { 5.4: 'ts5', 6: 'ts6', 7: 'ts7' };

const temporary = mkdtempSync(join(tmpdir(), 'redux-spud-'));
let tarball;

function must(command, args, cwd) {
  const { status, stdout, stderr } = run(command, args, cwd);
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}

const install = (folder, packages) =>
  must('npm', ['install', '--no-audit', '--no-fund', ...packages], folder);

function createProject(name, packages) {
  const folder = join(temporary, name);
  cpSync(join(__dirname, 'consumer'), folder, { recursive: true });
  cpSync(join(folder, 'program.ts'), join(folder, 'required.cts'));
  cpSync(join(folder, 'offline.ts'), join(folder, 'offlineRequired.cts'));
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  install(folder, packages);
  return folder;
}

function compile(folder, version, resolution, files) {
  const compilerOptions = {
    strict: true,
    declaration: true,
    target: 'es2020',
    module: resolution === 'bundler' ? 'preserve' : resolution,
    moduleResolution: resolution,
    outDir: 'out',
    types: [],
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  const tsc = join(temporary, 'compilers/node_modules', COMPILERS[version], 'bin/tsc');
  return run(process.execPath, [tsc], folder);
}

beforeAll(() => {
  must('npm', ['pack', '--pack-destination', temporary], ROOT);
  tarball = join(temporary, readdirSync(temporary)[0]);
  const aliases = Object.entries(COMPILERS).map(
    ([version, name]) => `${name}@npm:typescript@${version}`,
  );
  createProject('compilers', aliases);
}, SLOW);

afterAll(() => rmSync(temporary, { recursive: true, force: true }));

test.each([
  ['publint', ['--strict']],
  ['attw', []],
])('%s finds no problem in the package', (tool, flags) => {
  expect(run('npx', ['--no', '--', tool, tarball, ...flags])).toMatchObject({ status: 0 });
});

test('the package has the server handler that the docs link to', () => {
  expect(must('tar', ['-tf', tarball])).toContain('package/examples/offline/handleWrite.js');
});

describe.each([
  ['4.2', ['react@18', 'react-dom@18', 'react-redux@8', '@types/react@18']],
  ['5', ['react@19', 'react-redux@9', '@types/react@19']],
])('the tarball, with Redux %s', (redux, react) => {
  let folder;
  beforeAll(() => {
    folder = createProject(`redux-${redux}`, [tarball, `redux@${redux}`]);
  }, SLOW);

  test('runs by import, by require and across the two, with React absent', () => {
    expect(readdirSync(join(folder, 'node_modules'))).not.toContain('react');
    expect(run(process.execPath, ['mainJob.js'], folder)).toEqual(succeeded(MAIN_JOB));
  });

  test('has a testing entry that runs by import and by require', () => {
    const script = `import('redux-spud/testing').then(async (esm) => {
      for (const { exploreRaces } of [esm, require('redux-spud/testing')]) {
        const setUp = ({ later }) => ({ steps: [() => later('a', String, { mayFail: true })] });
        console.log((await exploreRaces(setUp)).schedules);
      }
    })`;
    expect(run(process.execPath, ['--input-type=commonjs', '--eval', script], folder)).toEqual(
      succeeded('2\n2\n'),
    );
  });

  test('has an outbox entry that runs by import, by require and across the two', () => {
    expect(run(process.execPath, ['outboxJob.js'], folder)).toEqual(succeeded(OUTBOX_JOB));
  });

  describe.each(['nodenext', 'bundler'])('under %s', (resolution) => {
    test.each(Object.keys(COMPILERS))('emits declarations on TypeScript %s', (version) => {
      const result = compile(folder, version, resolution, [
        'program.ts',
        'required.cts',
        'races.ts',
        'offline.ts',
        'offlineRequired.cts',
      ]);
      expect(result).toEqual(succeeded(''));
      const emitted = readFileSync(join(folder, 'out/program.d.ts'), 'utf8');
      expect(emitted).toContain('AsyncAction<"load"');
      expect(emitted + readFileSync(join(folder, 'out/offline.d.ts'), 'utf8')).not.toContain(
        '/dist/',
      );
    });
  });

  test(
    `has a React entry that loads and compiles with ${react[0]}`,
    () => {
      const withReact = createProject(react[0], [tarball, `redux@${redux}`, ...react]);
      const script = `import('redux-spud/react').then((esm) =>
      console.log(Object.keys(esm).join(), Object.keys(require('redux-spud/react')).length))`;
      const output =
        'skipToken,useAsyncActions,useAsyncCall,useAsyncLoad,useAsyncState,useThunks 6\n';
      expect(run(process.execPath, ['--input-type=commonjs', '--eval', script], withReact)).toEqual(
        succeeded(output),
      );
      expect(compile(withReact, '5.4', 'nodenext', ['hooks.ts'])).toEqual(succeeded(''));
    },
    SLOW,
  );
});

test(
  'a git URL installs a working package',
  () => {
    const repository = join(temporary, 'repository');
    mkdirSync(repository);
    for (const entry of [
      'src',
      'package.json',
      'package-lock.json',
      'tsconfig.json',
      'rollup.config.js',
      '.gitignore',
    ]) {
      cpSync(join(ROOT, entry), join(repository, entry), { recursive: true });
    }
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
    for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Copy']])
      must('git', args, repository);
    const folder = createProject('from-git', [`git+${pathToFileURL(repository)}`, 'redux@5']);
    expect(run(process.execPath, ['mainJob.js'], folder)).toEqual(succeeded(MAIN_JOB));
    expect(run(process.execPath, ['outboxJob.js'], folder)).toEqual(succeeded(OUTBOX_JOB));
  },
  SLOW,
);
