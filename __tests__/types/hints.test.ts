// Where a type cannot be had, the compiler's error must name the fix, and the fix must compile.
import ts from 'typescript';
import { ROOT } from '../support/node';

const FILE = `${ROOT}/hints.ts`;
const SOURCE = `
  import { configureStore } from '@reduxjs/toolkit';
  import { createAsyncAction, fromThunk, spreadArgs, type SpudMiddleware } from 'redux-spud';
  import { createTestMiddleware } from 'redux-spud/testing';

  const moveThunk = (from: string, to: number) => async () => from + to;
  fromThunk(moveThunk);
  const move = createAsyncAction('move', fromThunk(spreadArgs(moveThunk)));

  const reducer = () => 0;
  const middleware = createTestMiddleware();
  configureStore({ reducer, middleware: (get) => get().prepend(middleware) }).dispatch(move(['a', 1]));
  const store = configureStore({ reducer, middleware: (get) => get().prepend(middleware as SpudMiddleware) });
  const moved: Promise<string> = store.dispatch(move(['a', 1]));
`;

test('a thunk creator of two arguments, and a test middleware, each get their fix', () => {
  const options = { strict: true, module: ts.ModuleKind.Preserve, skipLibCheck: true, types: [] };
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => (file === FILE ? SOURCE : ts.sys.readFile(file));
  const program = ts.createProgram([FILE], options, host);
  const messages = program
    .getSemanticDiagnostics(program.getSourceFile(FILE))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
  expect(messages).toEqual([
    expect.stringContaining('write fromThunk(spreadArgs(creator))'),
    expect.stringContaining('Cast a test middleware as SpudMiddleware'),
  ]);
});
