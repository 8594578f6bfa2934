import { type Chunk, chunkTagText, isParent, paddingOf, segmentsOf, sizeOf, type Tuple } from '../tree/tuple.js';
import { writtenValue } from './written-value.js';
import { NAMESPACE } from './xml-document.js';

const AS_ELEMENT_TEXT = ['DPXh', 'MXFd', 'ACEh', 'ALEd'];
const NOT_XML = /[^\t\n\r -\ufffd]/;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

const reference = (character: string): string => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`;
// A parser turns these tabs and line ends into others, unless they are references.
const attribute = (text: string): string => text.replace(/[&<>"\t\n\r]/g, reference);
const elementText = (text: string): string => text.replace(/[&<>\r]/g, reference);
const cdata = (text: string): string =>
  `<![CDATA[${text.replaceAll(']]>', ']]]]><![CDATA[>').replaceAll('\r', ']]>&#13;<![CDATA[')}]]>`;

export function writeXml(chunks: readonly Chunk[]): string {
  const lines = ['<?xml version="1.0" encoding="UTF-8"?>', `<metadata xmlns="${NAMESPACE}">`];

  function writeHolder(name: string, attributes: string, children: readonly Tuple[], indent: string): void {
    lines.push(`${indent}<${name} ${attributes}${children.length === 0 ? '/' : ''}>`);
    for (const child of children) writeTuple(child, `${indent}  `);
    if (children.length > 0) lines.push(`${indent}</${name}>`);
  }

  function writeTuple(tuple: Tuple, indent: string): void {
    const header = `tag="${attribute(tuple.tag)}" type="${tuple.type}" size="${sizeOf(tuple)}"`;
    if (isParent(tuple)) return writeHolder('tuple', `${header} padding="0"`, tuple.children, indent);
    const start = `${indent}<tuple ${header}${tuple.count === undefined ? '' : ` count="${tuple.count}"`}`;
    const [value, padding] = [writtenValue(tuple, 'XML', NOT_XML), `padding="${paddingOf(tuple.bytes.length)}"`];
    if (tuple.tag === 'XMPd') lines.push(`${start} ${padding}>${cdata(value)}</tuple>`);
    else if (AS_ELEMENT_TEXT.includes(tuple.tag)) lines.push(`${start} ${padding}>${elementText(value)}</tuple>`);
    else lines.push(`${start} value="${attribute(value)}" ${padding}/>`);
  }

  for (const chunk of chunks)
    writeHolder('chunk', `tag="${chunkTagText(chunk)}" size="${segmentsOf(chunk.children)}"`, chunk.children, '  ');
  return `${lines.join('\n')}\n</metadata>\n`;
}
