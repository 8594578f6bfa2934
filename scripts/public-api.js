// Compares the public API with its snapshot, or with --update records it, so that a break shows in a diff.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './project.js';

const SNAPSHOT = join(ROOT, 'public-api.txt');

const { name: packageName, exports } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const entries = Object.entries(exports)
  .filter(([subpath, { types }]) => subpath !== '.' && types)
  .map(([subpath, { types }]) => ({ name: packageName + subpath.slice(1), file: join(ROOT, types) }));
const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

function describe(symbol) {
  const target = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return target.declarations.map((declaration) => {
    const file = declaration.getSourceFile();
    if (program.isSourceFileFromExternalLibrary(file)) {
      return `export { ${symbol.name} } from '${/.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file.fileName)[1]}';`;
    }
    const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
    const text = printer.printNode(ts.EmitHint.Unspecified, statement, file).replace('declare ', '');
    return target.name === symbol.name ? text : `// Exported as ${symbol.name}:\n${text}`;
  });
}

function describeEntry({ name, file }) {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const sorted = symbols.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  return [`// ==== ${name}`, ...sorted.flatMap(describe)].join('\n\n');
}

const current = `// Written by \`npm run api:update\`.\n\n${entries.map(describeEntry).join('\n\n')}\n`;
const recorded = existsSync(SNAPSHOT) ? readFileSync(SNAPSHOT, 'utf8').replaceAll('\r\n', '\n') : '';
if (process.argv.includes('--update')) {
  writeFileSync(SNAPSHOT, current);
} else if (current !== recorded) {
  console.error('The public API differs from public-api.txt. Run `npm run api:update`, and read the diff:');
  console.error('what was released may gain lines, but must not lose or narrow any.');
  process.exitCode = 1;
}
