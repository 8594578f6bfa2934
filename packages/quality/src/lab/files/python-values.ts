import { describeValue, type MezzanineError } from '@wave-mezzanine/core';
import { LAB_LIMITS, overLimit } from '../limits.js';
import { fault, placeOf } from './faults.js';
import { itemsOf, partsOf, stringValue, type SyntaxNode } from './python-syntax.js';

const REMEDY =
  'The file is read, and never run. It may hold only "name = value", with literals, earlier names, + of strings and os.path.join.';

/** As `os.path.join` does it: nothing is tidied, and an absolute part starts afresh. */
function joinPath(parts: readonly string[]): string {
  return parts.reduce((path: string, part: string): string => {
    if (path === '' || /^([a-z]:)?[/\\]/i.test(part)) return part;
    return /[/\\]$/.test(path) ? path + part : `${path}/${part}`;
  }, '');
}

const isText = (value: unknown): value is string => typeof value === 'string';

/** Works out the values of one Python file's expressions, from its syntax alone. */
export class PythonValues {
  readonly names = new Map<string, unknown>();
  private readonly sizes = new Map<string, number>();
  private size = 0;

  /** `root` gives the folder of Netflix's kit, where `VmafConfig`'s paths start. */
  constructor(
    private readonly text: string,
    private readonly path: string,
    private readonly root: () => string,
  ) {}

  textOf({ from, to }: SyntaxNode): string {
    return this.text.slice(from, to);
  }

  refuse(node: SyntaxNode, problem: string = 'is not allowed'): MezzanineError {
    return fault(this.place(node), `${describeValue(this.textOf(node))} ${problem}`, REMEDY);
  }

  /** Gives the values of a statement's right-hand side, and remembers their size for the names that get them. */
  valuesFor(names: readonly string[], nodes: readonly SyntaxNode[]): unknown[] {
    const before = this.size;
    const values = nodes.map((node: SyntaxNode): unknown => this.valueOf(node, 0));
    for (const name of names) this.sizes.set(name, this.size - before);
    return values;
  }

  private place(node: SyntaxNode): string {
    return placeOf(this.path, this.text, node.from);
  }

  private valueOf(node: SyntaxNode, depth: number): unknown {
    if (depth > LAB_LIMITS.nesting) throw overLimit(`${this.place(node)}: the nesting`, LAB_LIMITS.nesting, 'levels');
    const inner = (part: SyntaxNode): unknown => this.valueOf(part, depth + 1);
    this.size += node.name === 'String' ? node.to - node.from : 1;
    if (node.name === 'VariableName') this.size += this.sizes.get(this.textOf(node)) ?? 0;
    if (this.size > LAB_LIMITS.expandedSize) {
      throw overLimit(
        `${this.place(node)}: the data, with its names written out,`,
        LAB_LIMITS.expandedSize,
        'values and characters',
      );
    }
    const value = this.evaluate(node, inner);
    if (value === undefined) throw this.refuse(node);
    return value;
  }

  private evaluate(node: SyntaxNode, inner: (part: SyntaxNode) => unknown): unknown {
    switch (node.name) {
      case 'None':
        return null;
      case 'Boolean':
        return this.textOf(node) === 'True';
      case 'Number': {
        const value = Number(this.textOf(node).replaceAll('_', ''));
        return Number.isNaN(value) ? undefined : value;
      }
      case 'String':
        return stringValue(this.textOf(node));
      case 'ContinuedString':
        return partsOf(node).map(inner).join('');
      case 'VariableName':
        if (!this.names.has(this.textOf(node))) throw this.refuse(node, 'has no value yet');
        return this.names.get(this.textOf(node));
      case 'MemberExpression':
        return /^np\.(nan|NaN)$/.test(this.textOf(node)) ? NaN : undefined;
      case 'ParenthesizedExpression':
        return inner(partsOf(node)[0]!);
      case 'ArrayExpression':
      case 'TupleExpression':
        return itemsOf(node).map(inner);
      case 'DictionaryExpression':
        return this.dictionary(itemsOf(node), inner);
      case 'UnaryExpression': {
        const [sign, operand] = partsOf(node) as [SyntaxNode, SyntaxNode];
        const value = this.textOf(sign) === '-' ? inner(operand) : undefined;
        return typeof value === 'number' ? -value : undefined;
      }
      case 'BinaryExpression': {
        const [left, operator, right] = partsOf(node) as [SyntaxNode, SyntaxNode, SyntaxNode];
        const values = this.textOf(operator) === '+' ? [inner(left), inner(right)] : [undefined];
        return values.every(isText) ? values.join('') : undefined;
      }
      case 'CallExpression':
        return this.call(node, inner);
      default:
        return undefined;
    }
  }

  /** A key that is a tuple becomes its JSON. */
  private dictionary(parts: readonly SyntaxNode[], inner: (part: SyntaxNode) => unknown): object {
    const entries: [string, unknown][] = [];
    for (let at = 0; at < parts.length; at += 3) {
      const key = inner(parts[at]!);
      entries.push([isText(key) ? key : JSON.stringify(key), inner(parts[at + 2]!)]);
    }
    return Object.fromEntries(entries);
  }

  private call(node: SyntaxNode, inner: (part: SyntaxNode) => unknown): unknown {
    const [callee, list] = partsOf(node) as [SyntaxNode, SyntaxNode];
    const actions: Record<string, (texts: string[]) => unknown> = {
      'os.path.join': joinPath,
      'VmafConfig.resource_path': (texts: string[]): string => joinPath([this.root(), 'resource', ...texts]),
      'VmafConfig.test_resource_path': (texts: string[]): string =>
        joinPath([this.root(), 'python/test/resource', ...texts]),
      float: (texts: string[]): unknown => (/^nan$/i.test(texts.join()) ? NaN : undefined),
    };
    if (!Object.hasOwn(actions, this.textOf(callee))) return undefined;
    const values = itemsOf(list).map(inner);
    return values.every(isText) ? actions[this.textOf(callee)]!(values) : undefined;
  }
}
