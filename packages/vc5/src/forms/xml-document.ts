import type { XmlElement } from '@rgrove/parse-xml';

export const NAMESPACE = 'https://www.vc5codec.org/xml/metadata';

/** The parser calls itself for each level, so this protects its stack. */
const MAX_DEPTH = 256;
const ENDS: Readonly<Record<string, string>> = { '<!--': '-->', '<![CDATA[': ']]>', '<?': '?>' };

export class XmlFault extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

export interface XmlTree {
  readonly root: XmlElement;
  /** The line of each element, in the order in which they open. */
  readonly lines: readonly number[];
}

/** Finds the elements' lines, and stops at what the parser must not be given, before it has built anything. */
function survey(text: string, onElement: (depth: number) => void): number[] {
  const marks = /\r\n?|\n|<!--|-->|<!\[CDATA\[|\]\]>|<\?|\?>|<!ENTITY|<!ATTLIST|<[!/]?|\/?>|["']/g;
  const lines: number[] = [];
  let [line, depth, inTag, awaited] = [1, 0, false, ''];
  for (const [mark] of text.matchAll(marks)) {
    if (mark[0] === '\r' || mark === '\n') line++;
    else if (awaited !== '') awaited = mark === awaited ? '' : awaited;
    else if (inTag) {
      if (mark === '"' || mark === "'") awaited = mark;
      if (mark === '/>') depth--;
      inTag = !mark.endsWith('>');
    } else if (mark === '<') {
      inTag = true;
      onElement(depth++);
      if (depth > MAX_DEPTH) throw new XmlFault(`it nests more than ${MAX_DEPTH} elements`, line);
      lines.push(line);
    } else if (mark === '</') depth--;
    else if (mark === '<!ENTITY' || mark === '<!ATTLIST')
      throw new XmlFault('its DOCTYPE declares entities or attributes, which are never fetched or expanded', line);
    else awaited = ENDS[mark] ?? '';
  }
  return lines;
}

/** Parses XML with only its five built-in entities. `onElement` may throw to stop it. The root is at depth 0. */
export async function parseDocument(text: string, onElement: (depth: number) => void): Promise<XmlTree> {
  const lines = survey(text, onElement);
  const { parseXml, XmlError } = await import('@rgrove/parse-xml');
  try {
    return { root: parseXml(text).root!, lines };
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    throw new XmlFault(error.message.split(' (line ', 1)[0]!.slice(0, 200), error.line);
  }
}

/** Why `text` is not well-formed XML, or undefined where it is. */
export async function xmlFault(text: string): Promise<string | undefined> {
  try {
    await parseDocument(text, (): void => undefined);
    return undefined;
  } catch (error) {
    if (!(error instanceof XmlFault)) throw error;
    return `${error.message}, on its line ${error.line}`;
  }
}
