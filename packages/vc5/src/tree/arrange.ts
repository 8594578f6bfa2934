import { DEVICE, INTRINSIC, RULES, STREAMING } from './classes.js';
import { FIELDS } from './limits.js';
import { type Chunk, isChunk, isParent, type Item, segmentsOf, type Tuple } from './tuple.js';
import { CLASS } from './types.js';

type Header = Partial<Pick<Tuple, 'tag' | 'type'>>;

export const isClass = ({ tag = '', type }: Header): boolean => type === CLASS || RULES.get(tag)?.type === CLASS;
/** The class that a tuple outside any class is put in. */
export const classFor = ({ tag }: Header): string => (tag === DEVICE ? STREAMING : INTRINSIC);

/** Makes one chunk of classes and bare tuples. The bare ones share a class, which stands where the first of them did. */
export function chunkOf(tuples: readonly Tuple[]): Chunk {
  const children: Tuple[] = [];
  const gathered = new Map<string, Tuple[]>();
  for (const tuple of tuples) {
    if (isClass(tuple)) {
      children.push(tuple);
      continue;
    }
    const tag = classFor(tuple);
    if (!gathered.has(tag)) {
      gathered.set(tag, []);
      children.push({ tag, type: CLASS, children: gathered.get(tag)!, at: tuple.at });
    }
    gathered.get(tag)!.push(tuple);
  }
  const isSmall = children.length === 1 && children[0]!.tag === INTRINSIC && segmentsOf(children) <= FIELDS.smallChunk;
  return { large: !isSmall, children, at: tuples[0]?.at };
}

/** Every chunk but the last has the same number of tuples, so there may be fewer than `chunks`. */
export function inChunks(tuples: readonly Tuple[], chunks: number): Chunk[] {
  const each = Math.ceil(tuples.length / chunks);
  return Array.from({ length: Math.ceil(tuples.length / each) }, (_: unknown, index: number): Chunk =>
    chunkOf(tuples.slice(index * each, (index + 1) * each)),
  );
}

/** Keeps the chunks, and makes a chunk of each run of tuples between them. */
export function arrange(items: readonly Item[]): Chunk[] {
  const runs: (Chunk | Tuple[])[] = [];
  for (const item of items) {
    const open = runs.at(-1);
    if (isChunk(item)) runs.push(item);
    else if (Array.isArray(open)) open.push(item);
    else runs.push([item]);
  }
  return runs.map((run: Chunk | Tuple[]): Chunk => (Array.isArray(run) ? chunkOf(run) : run));
}

/** The tuples of a class that `chunkOf` would put back in it, or else the class itself. */
export function membersOf(tuple: Tuple): readonly Tuple[] {
  const belongs = (child: Tuple): boolean => !isClass(child) && classFor(child) === tuple.tag;
  const opens = isParent(tuple) && tuple.type === CLASS && tuple.children.length > 0 && tuple.children.every(belongs);
  return opens ? tuple.children : [tuple];
}

/** The barest list that `arrange` turns into these chunks, which is the list that the reference tools read. */
export function barest(chunks: readonly Chunk[]): readonly Item[] {
  if (chunks.length !== 1) return chunks;
  const { large, children } = chunks[0]!;
  if (children.length === 0 || !children.every(isClass) || chunkOf(children).large !== large) return chunks;
  return children.length === 1 ? membersOf(children[0]!) : children;
}
