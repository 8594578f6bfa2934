import { parser } from '@lezer/python';

export type SyntaxNode = ReturnType<typeof parser.parse>['topNode'];

const PUNCTUATION: ReadonlySet<string> = new Set(['(', ')', '[', ']', '{', '}', ';', 'Comment']);
const ESCAPES: Readonly<Record<string, string>> = {
  ...{ '\n': '', '\\': '\\', "'": "'", '"': '"' },
  ...{ a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' },
};

/** Gives the tree, or the offset of the first thing that is not Python. */
export function parsePython(text: string): SyntaxNode | number {
  const tree = parser.parse(text);
  for (const cursor = tree.cursor(); cursor.next();) if (cursor.type.isError) return cursor.from;
  return tree.topNode;
}

/** A node's children, without brackets and comments. */
export function partsOf(node: SyntaxNode): SyntaxNode[] {
  const parts: SyntaxNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling)
    if (!PUNCTUATION.has(child.name)) parts.push(child);
  return parts;
}

/** The same, without commas too. */
export const itemsOf = (node: SyntaxNode): SyntaxNode[] =>
  partsOf(node).filter(({ name }: SyntaxNode): boolean => name !== ',');

/** The value of a string literal. Gives nothing for bytes, and for an escape that is not whole. */
export function stringValue(literal: string): string | undefined {
  const [, prefix, , body] = /^([ru]?)('''|"""|'|")(.*)\2$/is.exec(literal) ?? [];
  if (body === undefined || prefix?.toLowerCase() === 'r') return body;
  let isWhole = true;
  const value = body.replace(
    /\\([0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|.)/gs,
    (all: string, code: string): string => {
      if (/^[0-7]/.test(code)) return String.fromCodePoint(parseInt(code, 8));
      if (code.length > 1) return String.fromCodePoint(parseInt(code.slice(1), 16));
      if ('xuUN'.includes(code)) isWhole = false;
      return ESCAPES[code] ?? all;
    },
  );
  return isWhole ? value : undefined;
}
