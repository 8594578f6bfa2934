import type { XmlElement, XmlNode, XmlText } from '@rgrove/parse-xml';
import type { Faults } from '../check/faults.js';
import { readingLimits } from '../tree/limits.js';
import { pathTo } from '../tree/tuple.js';
import { type Draft, isFieldName } from './draft.js';
import { NAMESPACE, parseDocument, XmlFault, type XmlTree } from './xml-document.js';

const isElement = (node: XmlNode): node is XmlElement => node.type === 'element';
const localName = ({ name }: XmlElement): string => name.slice(name.indexOf(':') + 1);

function namespaceOf(element: XmlElement): string | undefined {
  const declaration = element.name.includes(':') ? `xmlns:${element.name.split(':')[0]}` : 'xmlns';
  for (let node: XmlNode | null = element; node && isElement(node); node = node.parent)
    if (declaration in node.attributes) return node.attributes[declaration];
  return undefined;
}

/** Checks all that SMPTE's schema does, on the way. */
function draftsOf({ root, lines }: XmlTree, faults: Faults): Draft[] {
  const namespace = namespaceOf(root);
  let opened = 0;

  function skip(element: XmlElement): void {
    opened++;
    element.children.filter(isElement).forEach(skip);
  }

  function read(element: XmlElement, above: string): Draft {
    const draft: Draft = { line: lines[opened++]!, children: [], isChunk: localName(element) === 'chunk' };
    const path = element === root || draft.isChunk ? above : pathTo(above, element.attributes['tag'] ?? '?');
    for (const [name, value] of Object.entries(element.attributes)) {
      if (isFieldName(name) && element !== root) draft[name] = value;
      else if (!/^(xmlns(:|$)|xsi:)/.test(name))
        faults.add('broken', draft.line, path, `the attribute "${name}" is not allowed`);
    }
    let text = '';
    for (const child of element.children) {
      if (!isElement(child)) text += child.type === 'text' ? (child as XmlText).text : '';
      else if (['tuple', 'chunk'].includes(localName(child)) && namespaceOf(child) === namespace)
        draft.children.push(read(child, path));
      else {
        faults.add('broken', lines[opened], path, `the element <${child.name}> is not allowed`);
        skip(child);
      }
    }
    const holdsTuples = element === root || draft.isChunk || draft.children.length > 0;
    if (!holdsTuples && draft.value === undefined) draft.value = text;
    else if (text.trim() !== '' && holdsTuples)
      faults.add('warning', draft.line, path, 'the text among its tuples is left out');
    else if (text.trim() !== '') faults.add('broken', draft.line, path, 'it has both a value and text');
    return draft;
  }

  if (localName(root) !== 'metadata') {
    faults.add('broken', lines[0], '', `the root is <${root.name}>, and should be <metadata>`);
    return [];
  }
  if (namespace !== NAMESPACE) faults.add('tolerated', lines[0], '', `the root is not in the namespace ${NAMESPACE}`);
  const { children } = read(root, '');
  const late = children.find(
    (draft: Draft, index: number): boolean => !draft.isChunk && children[index - 1]?.isChunk === true,
  );
  if (late) faults.add('tolerated', late.line, late.tag ?? '', 'a tuple outside a chunk must come before the chunks');
  return children;
}

export async function readXml(text: string, faults: Faults): Promise<Draft[]> {
  const withinLimits = readingLimits(faults.file);
  try {
    const tree = await parseDocument(text, (depth: number): void => (depth > 0 ? withinLimits(depth) : undefined));
    return draftsOf(tree, faults);
  } catch (error) {
    if (!(error instanceof XmlFault)) throw error;
    faults.add('broken', error.line, '', `the XML cannot be read: ${error.message}`);
    return [];
  }
}
