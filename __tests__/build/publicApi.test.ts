// The snapshot is the record of the public API. After a deliberate change: npm test -- -u
import ts from 'typescript';
import { ROOT } from '../support/node';

const FOLDER = `${ROOT}/dist/esm/`.replaceAll('\\', '/');
const ENTRIES = {
  'redux-spud': 'index.d.ts',
  'redux-spud/react': 'react/index.d.ts',
  'redux-spud/outbox': 'outbox/index.d.ts',
  'redux-spud/testing': 'testing/index.d.ts',
};

const files = Object.values(ENTRIES).map((file) => FOLDER + file);
const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const exportsOf = (file) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));

const resolved = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** Adds a symbol's top-level declarations, and those of every symbol that they mention. */
function collect(symbol, found) {
  for (const declaration of resolved(symbol).declarations ?? []) {
    const statement = ts.isVariableDeclaration(declaration)
      ? declaration.parent.parent
      : declaration;
    const isOurs = statement.getSourceFile().fileName.startsWith(FOLDER);
    if (!isOurs || !ts.isSourceFile(statement.parent) || found.has(statement)) continue;
    found.add(statement);
    const visit = (node) => {
      const mentioned = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
      if (mentioned) collect(mentioned, found);
      ts.forEachChild(node, visit);
    };
    visit(statement);
  }
}

test.each(Object.keys(ENTRIES))('the exports of %s are as recorded', (entry) => {
  const names = exportsOf(FOLDER + ENTRIES[entry]).map((symbol) =>
    resolved(symbol).flags & ts.SymbolFlags.Value ? symbol.name : `type ${symbol.name}`,
  );
  expect(names.sort().join('\n')).toMatchSnapshot();
});

test('the types that they reach are as recorded', () => {
  const found = new Set();
  for (const symbol of files.flatMap(exportsOf)) collect(symbol, found);
  const print = (node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
  const texts = [...found].map((node) => print(node).replace(/^(export )?(declare )?/, ''));
  expect(texts.sort().join('\n')).toMatchSnapshot();
});
