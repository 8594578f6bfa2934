import { dirname, resolve } from 'node:path';
import { fault, placeOf } from './faults.js';
import type { Overrides } from './overrides.js';
import { parsePython, partsOf, type SyntaxNode } from './python-syntax.js';
import { PythonValues } from './python-values.js';

const SKIPPED_IMPORTS: readonly string[] = ['import os', 'import numpy as np', 'from vmaf.config import VmafConfig'];

/** The folder of Netflix's kit where the file lies in it, and else the file's own. */
function kitRoot(path: string): string {
  const folder = dirname(resolve(path));
  return /^(.*?)(?:[/\\]python[/\\]test)?[/\\]resource(?:[/\\][^/\\]+)?$/.exec(folder)?.[1] ?? folder;
}

function assign(statement: SyntaxNode, file: PythonValues, overrides: Overrides): void {
  const parts = partsOf(statement);
  const equals = parts.findIndex(({ name }: SyntaxNode): boolean => name === 'AssignOp');
  const isItem = ({ name }: SyntaxNode): boolean => name !== ',';
  const [left, right] = [parts.slice(0, equals), parts.slice(equals + 1)];
  const targets = left.filter(isItem);
  if (equals < 0 || targets.some(({ name }: SyntaxNode): boolean => name !== 'VariableName'))
    throw file.refuse(statement);
  const names = targets.map((target: SyntaxNode): string => file.textOf(target));
  const items = file.valuesFor(names, right.filter(isItem));
  const whole = right.every(isItem) ? items[0] : items;
  const values: unknown = left.every(isItem) ? [whole] : whole;
  if (!Array.isArray(values) || values.length !== names.length)
    throw file.refuse(statement, 'needs a value for each name');
  names.forEach((name: string, index: number): void => void file.names.set(name, overrides.over(name, values[index])));
}

/** The variables of a Python file of literals. Nothing in it is run. */
export function readPython(source: string, path: string, overrides: Overrides): Record<string, unknown> {
  const text = source.replace(/\r\n?/g, '\n');
  const tree = parsePython(text);
  if (typeof tree === 'number') {
    throw fault(
      placeOf(path, text, tree),
      'this is not valid Python',
      'Check the brackets, commas and quotes up to there.',
    );
  }
  const file = new PythonValues(text, path, (): string => overrides.over('vmaf_root', kitRoot(path)) as string);
  const statements = partsOf(tree).flatMap((node: SyntaxNode): SyntaxNode[] =>
    node.name === 'StatementGroup' ? partsOf(node) : [node],
  );
  for (const statement of statements) {
    if (statement.name === 'AssignStatement') assign(statement, file, overrides);
    else if (!SKIPPED_IMPORTS.includes(file.textOf(statement).replace(/\s+/g, ' '))) throw file.refuse(statement);
  }
  return Object.fromEntries(file.names);
}
