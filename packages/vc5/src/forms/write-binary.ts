import {
  type Chunk,
  CHUNK_HEADER_BYTES,
  isParent,
  LARGE_CHUNK_TAG,
  paddingOf,
  segmentsOf,
  sizeOf,
  SMALL_CHUNK_TAG,
  storedLength,
  type Tuple,
  TUPLE_HEADER_BYTES,
} from '../tree/tuple.js';
import { NEST } from '../tree/types.js';

export function writeBinary(chunks: readonly Chunk[]): Buffer {
  const bytes = Buffer.alloc(
    chunks.reduce((sum: number, { children }: Chunk): number => sum + CHUNK_HEADER_BYTES + storedLength(children), 0),
  );
  let at = 0;

  function writeTuple(tuple: Tuple): void {
    const count = isParent(tuple) ? undefined : tuple.count;
    bytes.write(tuple.tag, at, 'latin1');
    bytes[at + 4] = tuple.type === NEST ? 0 : tuple.type.charCodeAt(0);
    bytes.writeUIntBE(sizeOf(tuple), at + 5, count === undefined ? 3 : 1);
    if (count !== undefined) bytes.writeUInt16BE(count, at + 6);
    at += TUPLE_HEADER_BYTES;
    if (isParent(tuple)) tuple.children.forEach(writeTuple);
    else at += tuple.bytes.copy(bytes, at) + paddingOf(tuple.bytes.length);
  }

  for (const { large, children } of chunks) {
    const segments = segmentsOf(children);
    at = bytes.writeInt16BE(-(large ? (LARGE_CHUNK_TAG << 8) + (segments >> 16) : SMALL_CHUNK_TAG), at);
    at = bytes.writeUInt16BE(segments & 0xffff, at);
    children.forEach(writeTuple);
  }
  return bytes;
}
