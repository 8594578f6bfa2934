export interface XmlElement {
  /** As written, with any prefix. */
  readonly name: string;
  /** With any `xmlns` declarations. */
  readonly attributes: Readonly<Record<string, string>>;
  readonly children: readonly (XmlElement | string)[];
  /** In a document that was read: the namespace of each prefix in scope. The default one's prefix is empty. */
  readonly namespaces?: NamespaceScope;
}

export interface NamespaceScope {
  readonly declared: ReadonlyMap<string, string>;
  readonly outer: NamespaceScope | undefined;
}

export type XmlAttributes = Readonly<Record<string, string | number | boolean | undefined>>;

/** Attributes and children that are `undefined` are left out. */
export function element(
  name: string,
  attributes: XmlAttributes = {},
  children: readonly (XmlElement | string | undefined)[] = [],
): XmlElement {
  const stated = Object.entries(attributes).flatMap(
    ([key, value]: [string, XmlAttributes[string]]): [string, string][] =>
      value === undefined ? [] : [[key, String(value)]],
  );
  return {
    name,
    attributes: Object.fromEntries(stated),
    children: children.filter(
      (child: XmlElement | string | undefined): child is XmlElement | string => child !== undefined,
    ),
  };
}

export const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

function namespaceOf(name: string, scope: NamespaceScope | undefined): string | undefined {
  return scope && (scope.declared.get(name.slice(0, Math.max(0, name.indexOf(':')))) ?? namespaceOf(name, scope.outer));
}

/** The children with this name under any prefix, and in `namespace` if one is given. */
export function childrenNamed(parent: XmlElement | undefined, name: string, namespace?: string): XmlElement[] {
  return (parent?.children ?? []).filter(
    (child: XmlElement | string): child is XmlElement =>
      typeof child !== 'string' &&
      localName(child.name) === name &&
      (namespace === undefined || namespaceOf(child.name, child.namespaces) === namespace),
  );
}

/** An attribute of another namespace, whatever prefix the document gives that. */
export function attributeIn(
  { attributes, namespaces }: XmlElement,
  namespace: string,
  name: string,
): string | undefined {
  const key = Object.keys(attributes).find(
    (one: string): boolean => one.endsWith(`:${name}`) && namespaceOf(one, namespaces) === namespace,
  );
  return key && attributes[key];
}

export function textOf(node: XmlElement | undefined): string {
  return (node?.children ?? [])
    .filter((child: XmlElement | string): child is string => typeof child === 'string')
    .join('')
    .trim();
}

const ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
/** XML has no way to hold the other characters. */
const UNWRITABLE = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

function escaped(text: string, special: RegExp): string {
  return text
    .replace(UNWRITABLE, '\ufffd')
    .replace(special, (one: string): string => ESCAPES[one] ?? `&#${one.charCodeAt(0)};`);
}

function written(node: XmlElement | string, indent: string | undefined): string {
  if (typeof node === 'string') return escaped(node, /[&<>\r]/g);
  const { name, attributes, children } = node;
  const pairs = Object.entries(attributes).map(
    ([key, value]: [string, string]): string => ` ${key}="${escaped(value, /[&<>"\t\n\r]/g)}"`,
  );
  if (children.length === 0) return `<${name}${pairs.join('')}/>`;
  // Indenting would change text.
  const isIndented =
    indent !== undefined && children.every((child: XmlElement | string): boolean => typeof child !== 'string');
  const inner = isIndented ? `${indent}  ` : undefined;
  const body = children.map((child: XmlElement | string): string => (inner ?? '') + written(child, inner));
  return `<${name}${pairs.join('')}>${body.join('')}${isIndented ? indent : ''}</${name}>`;
}

/** A whole document. Each start tag is one line, because some readers of MPDs search line by line. */
export function writeXml(root: XmlElement): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${written(root, '\n')}\n`;
}
