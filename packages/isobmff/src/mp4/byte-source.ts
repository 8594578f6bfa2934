import { type Box, type BoxHeader, readBoxHeader } from '../boxes/box.js';
import { damaged, FORMAT_LIMITS, withinLimit } from '../errors.js';

/** Random access to a file, a download or some memory. */
export interface ByteSource {
  readonly size: number;
  /** Is only asked for bytes that lie within `size`. */
  read(position: number, length: number): Promise<Uint8Array>;
}

export interface ByteRange {
  readonly position: number;
  readonly size: number;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    read: (position: number, length: number): Promise<Uint8Array> =>
      Promise.resolve(bytes.subarray(position, position + length)),
  };
}

export function checkRange(source: ByteSource, { position, size }: ByteRange): void {
  if (position < 0 || position + size > source.size)
    throw damaged(`The file has ${source.size} bytes, and points to ${size} bytes at ${position}.`);
}

/** The bytes of a sample, or of any other range. */
export async function readRange(source: ByteSource, range: ByteRange): Promise<Uint8Array> {
  checkRange(source, range);
  const bytes = await source.read(
    range.position,
    withinLimit(range.size, FORMAT_LIMITS.maxBytesInMemory, 'bytes in one piece'),
  );
  if (bytes.length < range.size) throw damaged('The file became shorter while it was being read.');
  return bytes;
}

export type PlacedBox = BoxHeader & ByteRange;

const LONGEST_HEADER = 16;

/** The outermost boxes, without their bodies. */
export async function* scanBoxes(source: ByteSource): AsyncGenerator<PlacedBox> {
  for (let position = 0; position < source.size;) {
    const room = source.size - position;
    const header = readBoxHeader(await readRange(source, { position, size: Math.min(room, LONGEST_HEADER) }), room);
    yield { ...header, position };
    position += header.size;
  }
}

export async function loadBox(source: ByteSource, box: PlacedBox): Promise<Box> {
  return { type: box.type, body: (await readRange(source, box)).subarray(box.headerSize) };
}
