import { xmlFault } from '../forms/xml-document.js';
import { isBlob } from '../tree/blob.js';
import { CHUNK_RULE, isKnownTag, type ParentRule, RULES, STREAM } from '../tree/classes.js';
import { type Chunk, isParent, type Leaf, type Parent, pathTo, type Tuple } from '../tree/tuple.js';
import { familyOf, TYPES } from '../tree/types.js';
import { checkValue } from './check-value.js';
import type { Faults, Grade, Report } from './faults.js';

function checkType(tuple: Tuple, types: string, report: Report): void {
  // The reader has reported a type that it does not know.
  if (types === '' || !TYPES.has(tuple.type)) return;
  if (!types.includes(tuple.type)) {
    // The usual types are those of the official cases, and the standard may allow another width.
    const isKin = !isParent(tuple) && familyOf(tuple.type) === familyOf(types[0]!) && !isBlob(tuple.tag, types);
    report(isKin ? 'warning' : 'misplaced', `its type is ${tuple.type}, and should be ${[...types].join(' or ')}`);
  } else if (
    !isParent(tuple) &&
    tuple.count !== undefined &&
    tuple.bytes.length === 0 &&
    !isBlob(tuple.tag, tuple.type)
  ) {
    report('misplaced', 'it has no value');
  }
}

/** Checks what each chunk, class and parent holds, and the values of the tuples. */
export async function checkClasses(chunks: readonly Chunk[], faults: Faults): Promise<void> {
  const strangers = new Set<string>();
  const packets: [Leaf, string][] = [];

  function checkPlace({ tag }: Tuple, parent: string, report: Report): void {
    if (parent !== STREAM) {
      if (isKnownTag(tag)) report('misplaced', `${tag} is not allowed directly in ${parent}`);
      else report('tolerated', `${tag} is not a known tag of ${parent}`);
    } else if (!strangers.has(tag)) {
      // Cameras add tags of their own, and repeat them every second.
      strangers.add(tag);
      report('warning', `${tag} is not a known tag of a stream`);
    }
  }

  function visit(tuple: Tuple, parent: string, rule: ParentRule | undefined, above: string): void {
    const path = pathTo(above, tuple.tag);
    const report: Report = (grade: Grade, message: string): void => faults.add(grade, tuple.at, path, message);
    const types = rule?.children.get(tuple.tag);
    if (types !== undefined) checkType(tuple, types, report);
    else if (rule) checkPlace(tuple, parent, report);
    if (isParent(tuple)) return visitChildren(tuple, path, report);
    if (tuple.type === 'x') packets.push([tuple, path]);
    checkValue(tuple, report);
  }

  function visitChildren({ tag, children }: Parent, path: string, report: Report): void {
    const rule = RULES.get(tag);
    for (const required of rule?.required ?? [])
      if (!children.some((child: Tuple): boolean => child.tag === required))
        report('misplaced', `it has no ${required}`);
    for (const child of children) visit(child, tag, rule, path);
  }

  for (const chunk of chunks) {
    if (chunk.children.length === 0) faults.add('warning', chunk.at, 'chunk', 'it is empty');
    for (const tuple of chunk.children) visit(tuple, 'a chunk', CHUNK_RULE, '');
  }
  for (const [{ bytes, at }, path] of packets) {
    const fault = await xmlFault(bytes.toString());
    if (fault) faults.add('tolerated', at, path, `its value is not well-formed XML: ${fault}`);
  }
}
