import { createClient } from '@supabase/supabase-js';
import { isTransient } from 'redux-spud';
import ts from 'typescript';
import { loadPage, programOf, readPage } from '../support/docs';
import { sendJson, serve } from '../support/server';

const [RECIPE] = /```ts\nimport type \{ SupabaseClient[^]*?```/.exec(readPage('docs/errors.md'));

test("the recipe compiles against Supabase's own types", () => {
  const file = `${__dirname}/recipe.ts`;
  const { options } = ts.convertCompilerOptionsFromJson(
    { strict: true, target: 'es2022', module: 'preserve', skipLibCheck: true },
    __dirname,
  );
  const host = ts.createCompilerHost(options);
  host.readFile = (name) =>
    name === file ? programOf('docs/errors.md', RECIPE) : ts.sys.readFile(name);
  const program = ts.createProgram([file], options, host);
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe('');
});

test.each([
  [503, true],
  [409, false],
])("a %p from Supabase's database is transient: %p", async (status, expected) => {
  const origin = await serve((_, response) => sendJson(response, { message: 'no' }, status));
  const supabase = createClient(origin, 'made-up', {
    auth: { persistSession: false, autoRefreshToken: false },
    realtime: { transport: class {} },
  });
  const { insertBird } = loadPage('docs/errors.md', {}, RECIPE);
  const error = await insertBird(supabase, 'wren').catch((thrown) => thrown);
  expect([error.status, isTransient(error)]).toEqual([status, expected]);
});
