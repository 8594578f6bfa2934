import { isBlob } from '../tree/blob.js';
import { INTRINSIC, STREAMING } from '../tree/classes.js';
import {
  type Chunk,
  chunkTagText,
  isChunk,
  isParent,
  type Item,
  type Leaf,
  pathTo,
  type Tuple,
} from '../tree/tuple.js';
import { familyOf, TYPES } from '../tree/types.js';
import { textIfAny } from '../values/value-text.js';

/** Takes the path of a tuple, and how the two cases differ there. */
type Differ = (tuple: string, message: string) => void;

const CONTEXT_BYTES = 24;

/** Names items by tag, and numbers those that repeat, so that each is paired with its like in the other case. */
function byName(items: readonly Item[]): Map<string, Item> {
  const uses = new Map<string, number>();
  const named = new Map<string, Item>();
  for (const item of items) {
    const tag = isChunk(item) ? 'chunk' : item.tag;
    uses.set(tag, (uses.get(tag) ?? 0) + 1);
    named.set(uses.get(tag) === 1 ? tag : `${tag}[${uses.get(tag)}]`, item);
  }
  return named;
}

function valueDifference(a: Leaf, b: Leaf): string | undefined {
  const blob = isBlob(a.tag, a.type);
  if (a.bytes.equals(b.bytes)) {
    // How a blob is cut into samples means nothing.
    if (blob || (a.size === b.size && a.count === b.count)) return undefined;
    return `the size and count are ${a.size} × ${a.count} in the first, and ${b.size} × ${b.count} in the second`;
  }
  let at = 0;
  while (a.bytes[at] === b.bytes[at]) at++;
  const [isText, { element = 1 }] = [familyOf(a.type) === 'text', TYPES.get(a.type)!];
  const start = isText && at < CONTEXT_BYTES ? 0 : at - (at % element);
  const [first, second] = [a, b].map((leaf: Leaf): string => {
    const bytes = leaf.bytes.subarray(start, start + (isText ? 2 * CONTEXT_BYTES : element));
    if (isText) return JSON.stringify(bytes.toString());
    return bytes.length === 0
      ? 'missing'
      : ((blob ? undefined : textIfAny({ ...leaf, bytes })) ?? `0x${bytes.toString('hex')}`);
  });
  const place = isText ? `the text from byte ${start}` : blob ? `byte ${start}` : `element ${start / element + 1}`;
  const isWhole = start === 0 && (isText || Math.max(a.bytes.length, b.bytes.length) === element);
  return `${isWhole ? 'the value' : place} is ${first} in the first, and ${second} in the second`;
}

function comparePair(a: Item, b: Item, path: string, differ: Differ): void {
  const [first, second] = [a, b].map((item: Item): string => (isChunk(item) ? chunkTagText(item) : item.type));
  if (first !== second)
    differ(path, `the ${isChunk(a) ? 'tag' : 'type'} is ${first} in the first, and ${second} in the second`);
  if ('children' in a && 'children' in b)
    return compareItems(a.children, b.children, path === 'chunk' ? '' : path, differ);
  const message = first === second ? valueDifference(a as Leaf, b as Leaf) : undefined;
  if (message) differ(path, message);
}

export function compareItems(a: readonly Item[], b: readonly Item[], above: string, differ: Differ): void {
  const [first, second] = [byName(a), byName(b)];
  for (const [name, item] of first) {
    if (second.has(name)) comparePair(item, second.get(name)!, pathTo(above, name), differ);
    else differ(pathTo(above, name), 'it is only in the first');
  }
  for (const name of second.keys()) if (!first.has(name)) differ(pathTo(above, name), 'it is only in the second');
  const shared = (own: Map<string, Item>, other: Map<string, Item>): string =>
    [...own.keys()].filter((name: string): boolean => other.has(name)).join();
  if (shared(first, second) !== shared(second, first)) differ(above || 'chunk', 'its tuples are in another order');
}

/** What a decoder keeps: each class once, with the last of a tag that repeats, but every layer and device. */
export function effective(chunks: readonly Chunk[]): Tuple[] {
  const byTag = (a: Tuple, b: Tuple): number => (a.tag < b.tag ? -1 : Number(a.tag > b.tag));
  const classes = new Map<string, { holder: Tuple; kept: Map<string | number, Tuple> }>();
  for (const holder of chunks.flatMap(({ children }: Chunk): readonly Tuple[] => children)) {
    const kept = classes.get(holder.tag)?.kept ?? new Map<string | number, Tuple>();
    classes.set(holder.tag, { holder, kept });
    for (const child of isParent(holder) ? holder.children : []) {
      const repeats = holder.tag === STREAMING || (holder.tag === INTRINSIC && child.tag === 'LAYR');
      kept.set(repeats ? kept.size : child.tag, child);
    }
  }
  const tuples: Tuple[] = [];
  for (const { holder, kept } of classes.values())
    tuples.push(isParent(holder) ? { ...holder, children: [...kept.values()].sort(byTag) } : holder);
  return tuples.sort(byTag);
}
