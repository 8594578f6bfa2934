import { describeValue } from '@wave-mezzanine/core';
import type { Faults, Grade, Report } from '../check/faults.js';
import { classFor, isClass } from '../tree/arrange.js';
import { usualType } from '../tree/classes.js';
import {
  isLargeTag,
  isTag,
  type Item,
  paddingOf,
  pathTo,
  segmentsOf,
  storedLength,
  type Tuple,
} from '../tree/tuple.js';
import { NEST, TYPES } from '../tree/types.js';
import { ValueFault } from '../values/numbers.js';
import { parseValue } from '../values/value-text.js';
import { settleShape, type Stated, type TextForm } from './shape.js';

export const FIELD_NAMES = ['tag', 'type', 'size', 'count', 'value', 'padding'] as const;
export type FieldName = (typeof FIELD_NAMES)[number];
export const isFieldName = (name: string): name is FieldName => (FIELD_NAMES as readonly string[]).includes(name);

/** A chunk or a tuple as a text form spells it, with nothing checked or filled in. */
export interface Draft extends Partial<Record<FieldName, string>> {
  readonly line: number;
  readonly children: Draft[];
  isChunk?: boolean;
}

/** JSON and CSV have only the tag, and the lack of a type, to tell a chunk by. */
export const namesChunk = ({ tag, type }: Draft): boolean => !type && isLargeTag(tag ?? '') !== undefined;

function statedNumbers(draft: Draft): Stated {
  const read = (name: keyof Stated): number | undefined => {
    const text = draft[name]?.trim();
    if (!text) return undefined;
    if (!/^\+?\d{1,15}([.,](?!000$)0+)?$/.test(text))
      throw new ValueFault(`its ${name}, ${describeValue(text)}, is not a whole number in plain digits`);
    return Number.parseInt(text);
  };
  return { size: read('size'), count: read('count'), padding: read('padding') };
}

/** Turns drafts into a tree: it checks what they state, and works out the rest. */
export function resolveDrafts(drafts: readonly Draft[], form: TextForm, faults: Faults): Item[] {
  /** The children, and whether all could be read. If not, a wrong size above them would be no news. */
  function childrenOf({ children }: Draft, tag: string, path: string): [Tuple[], boolean] {
    const before = faults.count('broken');
    const tuples = children.flatMap((child: Draft): Tuple[] => resolveTuple(child, tag, path));
    return [tuples, faults.count('broken') === before];
  }

  function checkHolder(draft: Draft, length: number | undefined, unit: string, report: Report): void {
    const { size, count, padding } = statedNumbers(draft);
    if (draft.value?.trim()) report('broken', 'it holds tuples, so it takes no value');
    if (count || (count === 0 && form === 'xml'))
      report(count ? 'broken' : 'tolerated', 'it holds tuples, so it takes no count');
    if (padding) report('broken', `it needs no padding, but its padding says ${padding}`);
    if (size === undefined || (size === 0 && form !== 'xml') || length === undefined) return;
    if (size !== length) report('broken', `it holds ${length} ${unit}, but its size says ${size}`);
  }

  function resolveLeaf(draft: Draft, tag: string, type: string, report: Report): Tuple {
    if (draft.children.length > 0) throw new ValueFault(`type ${type} cannot hold tuples`);
    const bytes = parseValue(tag, type, draft.value ?? '');
    const stated = statedNumbers(draft);
    const shape = settleShape({ tag, type, bytes }, stated, form, report);
    if (stated.padding !== undefined && stated.padding !== paddingOf(bytes.length))
      report('broken', `it needs ${paddingOf(bytes.length)} bytes of padding, but its padding says ${stated.padding}`);
    return { tag, type, size: shape.size, count: shape.count, bytes, at: draft.line };
  }

  /** Runs `resolve`, and reports what it throws. */
  function reporting<Result>(draft: Draft, path: string, resolve: (report: Report) => Result): Result | undefined {
    const report: Report = (grade: Grade, message: string): void => faults.add(grade, draft.line, path, message);
    if (form === 'xml' && draft.size === undefined) report('omitted', 'it has no size, which `convert` would fill in');
    try {
      return resolve(report);
    } catch (error) {
      if (!(error instanceof ValueFault)) throw error;
      report('broken', error.message);
      return undefined;
    }
  }

  function resolveTuple(draft: Draft, parent: string, above: string): Tuple[] {
    const { tag = '', line: at } = draft;
    if (draft.isChunk || !isTag(tag)) {
      const fault = tag === '' ? 'a tuple has no tag' : `the tag ${describeValue(tag)} is not four ASCII characters`;
      faults.add('broken', at, above, draft.isChunk ? 'a chunk can stand only at the top' : fault);
      return [];
    }
    const path = pathTo(above, tag);
    const tuple = reporting(draft, path, (report: Report): Tuple => {
      const type = draft.type || (usualType(parent, tag) ?? (draft.value?.trim() ? undefined : NEST));
      if (type === undefined) throw new ValueFault('it has no type');
      if (!TYPES.has(type)) throw new ValueFault(`there is no type ${describeValue(type)}`);
      if (form === 'xml' && !draft.type) report('omitted', 'it has no type, which `convert` would fill in');
      if (TYPES.get(type)!.family !== 'parent') return resolveLeaf(draft, tag, type, report);
      const [children, whole] = childrenOf(draft, tag, path);
      checkHolder(draft, whole ? storedLength(children) : undefined, 'bytes', report);
      return { tag, type, children, at };
    });
    // One that cannot be read keeps its place, so that its parent is not also said to lack it.
    return [tuple ?? { tag, type: '', size: 0, bytes: Buffer.alloc(0), at }];
  }

  function resolveChunk(draft: Draft): Item[] {
    const large = isLargeTag(draft.tag?.trim() ?? '');
    const [children, whole] = childrenOf(draft, '', '');
    reporting(draft, 'chunk', (report: Report): void => {
      if (large === undefined)
        report('broken', `its tag is ${describeValue(draft.tag ?? '')}, and should be 0x4010 or 0x61`);
      checkHolder(draft, whole ? segmentsOf(children) : undefined, 'segments', report);
    });
    return [{ large: large ?? true, children, at: draft.line }];
  }

  return drafts.flatMap((draft: Draft): Item[] =>
    draft.isChunk ? resolveChunk(draft) : resolveTuple(draft, classFor(draft), isClass(draft) ? '' : classFor(draft)),
  );
}
