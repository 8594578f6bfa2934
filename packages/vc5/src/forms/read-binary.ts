import { counted } from '@wave-mezzanine/core';
import type { Faults } from '../check/faults.js';
import { readingLimits } from '../tree/limits.js';
import {
  type Chunk,
  CHUNK_HEADER_BYTES,
  isTag,
  LARGE_CHUNK_TAG,
  paddingOf,
  pathTo,
  SEGMENT_BYTES,
  SMALL_CHUNK_TAG,
  type Tuple,
  TUPLE_HEADER_BYTES,
} from '../tree/tuple.js';
import { NEST, TYPES } from '../tree/types.js';
import { elementFault } from './shape.js';

/** The header at `at`, or undefined where the four bytes there are not a chunk's. */
export function chunkHeaderAt(bytes: Buffer, at: number): { large: boolean; length: number } | undefined {
  if (at + CHUNK_HEADER_BYTES > bytes.length) return undefined;
  const tag = -bytes.readInt16BE(at);
  const large = tag >> 8 === LARGE_CHUNK_TAG;
  if (!large && tag !== SMALL_CHUNK_TAG) return undefined;
  return { large, length: SEGMENT_BYTES * ((large ? (tag & 0xff) << 16 : 0) + bytes.readUInt16BE(at + 2)) };
}

export function readBinary(bytes: Buffer, faults: Faults): Chunk[] {
  const withinLimits = readingLimits(faults.file);

  /** Stops at a header that makes no sense, since nothing says where the next one is. */
  function readTuples(start: number, end: number, above: string, depth: number): Tuple[] {
    const tuples: Tuple[] = [];
    const stop = (at: number, path: string, message: string): Tuple[] => {
      faults.add('broken', at, path || 'chunk', message);
      return tuples;
    };
    for (let at = start; at < end;) {
      withinLimits(depth);
      if (end - at < TUPLE_HEADER_BYTES)
        return stop(at, above, `its last ${counted(end - at, 'byte')} cannot be a tuple`);
      const tag = bytes.toString('latin1', at, at + 4);
      if (!isTag(tag))
        return stop(at, above, `the tag 0x${bytes.toString('hex', at, at + 4)} is not four ASCII characters`);
      const [path, code] = [pathTo(above, tag), bytes[at + 4]!];
      const type = code === 0 ? NEST : String.fromCharCode(code);
      const { family, element } = TYPES.get(type) ?? {};
      if (!family || code === NEST.charCodeAt(0)) return stop(at, path, `there is no type 0x${code.toString(16)}`);
      const size = bytes.readUIntBE(at + 5, element ? 1 : 3);
      const count = element && bytes.readUInt16BE(at + 6);
      const [from, length] = [at + TUPLE_HEADER_BYTES, size * (count ?? 1)];
      const next = from + length + paddingOf(length);
      if (next > end)
        return stop(at, path, `it needs ${next - from} bytes, but its parent has only ${end - from} left`);
      if (family === 'parent') {
        tuples.push({ tag, type, children: readTuples(from, from + length, path, depth + 1), at });
      } else {
        const fault = elementFault(type, size);
        if (fault) faults.add('broken', at, path, fault);
        if (next > from + length && bytes.readUIntBE(from + length, paddingOf(length)) !== 0)
          faults.add('tolerated', at, path, 'its padding is not zeros');
        tuples.push({ tag, type, size, count, bytes: bytes.subarray(from, from + length), at });
      }
      at = next;
    }
    return tuples;
  }

  const chunks: Chunk[] = [];
  for (let at = 0; at < bytes.length;) {
    withinLimits(1);
    const header = chunkHeaderAt(bytes, at);
    const from = at + CHUNK_HEADER_BYTES;
    if (!header || from + header.length > bytes.length) {
      const cut = `the file is truncated: it ends ${counted(from + (header?.length ?? 0) - bytes.length, 'byte')} too soon`;
      const alien = `0x${bytes.toString('hex', at, from)} is not the header of a metadata chunk`;
      faults.add('broken', at, 'chunk', header || from > bytes.length ? cut : alien);
      break;
    }
    chunks.push({ large: header.large, children: readTuples(from, from + header.length, '', 2), at });
    at = from + header.length;
  }
  return chunks;
}
