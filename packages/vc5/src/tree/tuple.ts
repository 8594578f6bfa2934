export const SEGMENT_BYTES = 4;
export const CHUNK_HEADER_BYTES = 4;
export const TUPLE_HEADER_BYTES = 8;
export const SMALL_CHUNK_TAG = 0x4010;
/** The low byte of a large chunk's tag is the high byte of its length. */
export const LARGE_CHUNK_TAG = 0x61;

interface Placed {
  /** Where it was read: a line of a text form, or a byte of the binary one. */
  readonly at?: number | undefined;
}

export interface Leaf extends Placed {
  readonly tag: string;
  readonly type: string;
  /** The bytes of one sample, or of the whole value where there is no count. */
  readonly size: number;
  readonly count?: number | undefined;
  readonly bytes: Buffer;
}

export interface Parent extends Placed {
  readonly tag: string;
  readonly type: string;
  readonly children: readonly Tuple[];
}

export interface Chunk extends Placed {
  readonly large: boolean;
  readonly children: readonly Tuple[];
}

export type Tuple = Leaf | Parent;
/** What a file holds at its top: the text forms may leave out the chunk and the class. */
export type Item = Chunk | Tuple;

export const isChunk = (item: Item): item is Chunk => 'large' in item;
export const isParent = (tuple: Tuple): tuple is Parent => 'children' in tuple;
export const isTag = (text: string): boolean => /^[ -~]{4}$/.test(text);
export const paddingOf = (length: number): number => -length & (SEGMENT_BYTES - 1);
export const pathTo = (parent: string, tag: string): string => (parent === '' ? tag : `${parent}/${tag}`);

/** The bytes that tuples take, with their headers and padding. */
export function storedLength(tuples: readonly Tuple[]): number {
  let total = 0;
  for (const tuple of tuples) {
    const length = isParent(tuple) ? storedLength(tuple.children) : tuple.bytes.length;
    total += TUPLE_HEADER_BYTES + length + paddingOf(length);
  }
  return total;
}

export const sizeOf = (tuple: Tuple): number => (isParent(tuple) ? storedLength(tuple.children) : tuple.size);
export const segmentsOf = (tuples: readonly Tuple[]): number => storedLength(tuples) / SEGMENT_BYTES;
export const chunkTagText = ({ large }: Chunk): string =>
  `0x${(large ? LARGE_CHUNK_TAG : SMALL_CHUNK_TAG).toString(16)}`;

/** Whether a chunk with this tag in a text form is large, or undefined where the tag is no chunk's. */
export function isLargeTag(tag: string): boolean | undefined {
  const number = /^0x[\da-f]{2,4}$/i.test(tag) ? Number(tag) : NaN;
  if (number === SMALL_CHUNK_TAG) return false;
  return number === LARGE_CHUNK_TAG || number >> 8 === LARGE_CHUNK_TAG ? true : undefined;
}

export function countTuples(items: readonly Item[]): number {
  let total = 0;
  for (const item of items) total += (isChunk(item) ? 0 : 1) + ('children' in item ? countTuples(item.children) : 0);
  return total;
}

export function textLeaf(tag: string, type: string, text: string | Buffer): Leaf {
  const bytes = Buffer.from(text);
  return { tag, type, size: bytes.length, bytes };
}
