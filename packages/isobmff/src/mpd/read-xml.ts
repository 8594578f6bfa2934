import { damaged, FORMAT_LIMITS, type FormatError, unsupported, withinLimit } from '../errors.js';
import type { NamespaceScope, XmlElement } from './xml.js';

type OpenElement = XmlElement & { readonly children: (XmlElement | string)[] };

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_.:-]*`;
const START_TAG = new RegExp(`<(${NAME})`, 'uy');
const ATTRIBUTE = new RegExp(String.raw`\s+(${NAME})\s*=\s*(?:"([^"<]*)"|'([^'<]*)')`, 'uy');
const TAG_END = /\s*(\/?)>/y;
const END_TAG = new RegExp(String.raw`</(${NAME})\s*>`, 'uy');
const ENTITIES = new Map(Object.entries({ '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"', '&apos;': "'" }));

class XmlReader {
  private at = 0;

  constructor(private readonly text: string) {}

  document(): XmlElement {
    const top: OpenElement = { name: '', attributes: {}, children: [] };
    this.content(top, 0);
    const [root, ...more] = top.children;
    if (this.at < this.text.length || typeof root !== 'object' || more.length > 0)
      throw this.fault('there must be one root element');
    return root;
  }

  private content(parent: OpenElement, depth: number): void {
    while (this.at < this.text.length && !this.startsWith('</')) {
      if (this.startsWith('<!--')) this.between('<!--', '-->');
      else if (this.startsWith('<?')) this.between('<?', '?>');
      else if (this.startsWith('<![CDATA[')) parent.children.push(this.between('<![CDATA[', ']]>'));
      else if (this.startsWith('<!'))
        throw unsupported('The XML has a DOCTYPE. It could declare entities, so it is not read.');
      else if (this.startsWith('<')) parent.children.push(this.element(parent.namespaces, depth + 1));
      else {
        const [run] = this.match(/[^<]+/y)!;
        if (run.trim() !== '') parent.children.push(this.decoded(run));
      }
    }
  }

  private element(outer: NamespaceScope | undefined, depth: number): XmlElement {
    withinLimit(depth, FORMAT_LIMITS.maxXmlDepth, 'or more levels of XML');
    const name = this.match(START_TAG)?.[1];
    if (name === undefined) throw this.fault('a tag has no name');
    const [attributes, declared] = [new Map<string, string>(), new Map<string, string>()];
    for (let found = this.match(ATTRIBUTE); found; found = this.match(ATTRIBUTE)) {
      const [key, value] = [found[1]!, this.decoded((found[2] ?? found[3]!).replace(/[\t\n]/g, ' '))];
      if (attributes.has(key)) throw this.fault('an attribute is given twice');
      attributes.set(key, value);
      if (/^xmlns(:|$)/.test(key)) declared.set(key.slice('xmlns:'.length), value);
    }
    const end = this.match(TAG_END);
    if (!end) throw this.fault('a tag is not closed');
    const namespaces = declared.size === 0 && outer ? outer : { declared, outer };
    const made: OpenElement = { name, attributes: Object.fromEntries(attributes), children: [], namespaces };
    if (end[1] === '/') return made;
    this.content(made, depth);
    if (this.match(END_TAG)?.[1] !== name) throw this.fault(`<${name.slice(0, 40)}> is not closed`);
    return made;
  }

  private decoded(text: string): string {
    return text.replace(
      /&(?:#(\d{1,7}|x[0-9a-fA-F]{1,6});|\w{1,4};)?/g,
      (entity: string, digits: string | undefined): string => {
        const code = Number(`0${digits}`);
        const character = code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : ENTITIES.get(entity);
        if (character === undefined) throw this.fault('an "&" starts no entity that XML knows');
        return character;
      },
    );
  }

  private startsWith(start: string): boolean {
    return this.text.startsWith(start, this.at);
  }

  private between(open: string, close: string): string {
    const start = this.at + open.length;
    const end = this.text.indexOf(close, start);
    if (end < 0) throw this.fault(`"${open}" is not closed`);
    this.at = end + close.length;
    return this.text.slice(start, end);
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private fault(reason: string): FormatError {
    return damaged(`The XML is broken on line ${this.text.slice(0, this.at).split('\n').length}: ${reason}.`);
  }
}

/** Reads XML that has no DOCTYPE, so nothing is ever fetched or expanded. Comments and blank text are dropped. */
export function readXml(text: string): XmlElement {
  withinLimit(text.length, FORMAT_LIMITS.maxXmlLength, 'characters of XML');
  return new XmlReader(text.replace(/\r\n?/g, '\n')).document();
}
