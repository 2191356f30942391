import ts from 'typescript';
import { ROOT } from '../support/node';

const FILE = `${ROOT}/readable.ts`;
const SOURCE = `
  import { createReducer, type Dispatch } from '@reduxjs/toolkit';
  import { bindAsyncActions, createAsyncAction, selectAsyncState } from 'redux-spud';
  interface Bird { name: string }
  declare const store: import('redux').Store;
  const action = createAsyncAction('birds/fetch', async (id: number): Promise<Bird> => ({ name: '' + id }));
  const prefixed = createAsyncAction.withDefaults({ prefix: 'birds' })('count', () => 1);
  const done = action.done;
  const state = selectAsyncState(store.getState(), action);
  const handle = bindAsyncActions(store, { action }).action;
  (store.dispatch as Dispatch)(action(1));
  createReducer(0, (builder) => builder.addCase(action.done, (_, { payload }) => payload.name));
`;

const options = { strict: true, module: ts.ModuleKind.Preserve, skipLibCheck: true, types: [] };
const host = ts.createCompilerHost(options);
host.readFile = (file) => (file === FILE ? SOURCE : ts.sys.readFile(file));
const program = ts.createProgram([FILE], options, host);
const checker = program.getTypeChecker();
const file = program.getSourceFile(FILE);

test.each([
  ['action', 120],
  ['prefixed', 120],
  ['state', 120],
  ['handle', 120],
  ['done', 200],
])('%s hovers in under %p characters', (name, most) => {
  const type = checker.getTypeOfSymbol(
    checker.resolveName(name, file, ts.SymbolFlags.Value, false),
  );
  const { NoTruncation, UseAliasDefinedOutsideCurrentScope } = ts.TypeFormatFlags;
  const text = checker.typeToString(
    type,
    undefined,
    NoTruncation | UseAliasDefinedOutsideCurrentScope,
  );
  expect(text).toMatch(new RegExp(`^\\w+<.*>$(?<=^.{1,${most - 1}})`));
});

test('an untyped Dispatch names the fix, and a wrong payload field is one short line', () => {
  const messages = program
    .getSemanticDiagnostics(file)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  expect(messages).toEqual([
    expect.stringContaining('use typeof store.dispatch, or dispatch x.request(params)'),
    expect.stringMatching(/^Property 'name' does not exist.{1,100}$/),
  ]);
});
