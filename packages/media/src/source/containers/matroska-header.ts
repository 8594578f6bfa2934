import type { Rect } from '@wave-mezzanine/core';
import type { ReadAt } from '../../files/input-file.js';
import type { ContainerCrop, ContainerHeader } from './header.js';

const ID = {
  segment: 0x18538067,
  cluster: 0x1f43b675,
  tracks: 0x1654ae6b,
  video: 0xe0,
  pixelWidth: 0xb0,
  pixelHeight: 0xba,
  cropBottom: 0x54aa,
  cropTop: 0x54bb,
  cropLeft: 0x54cc,
  cropRight: 0x54dd,
  displayWidth: 0x54b0,
  displayHeight: 0x54ba,
} as const;

interface Extent {
  readonly body: number;
  /** Infinity where a live recording left it open. */
  readonly end: number;
}

type Element = Extent & { readonly id: number };

const unsigned = (bytes: Uint8Array): number =>
  bytes.reduce((sum: number, byte: number): number => 256 * sum + byte, 0);
/** The leading zeros of a number's first byte say how many more bytes it has. */
const lengthOf = (first: number): number => Math.clz32(first) - 23;

/** The elements inside `parent`, up to the first that holds media. */
async function* childrenOf(read: ReadAt, parent: Extent): AsyncGenerator<Element> {
  for (let position = parent.body; position < parent.end;) {
    const header = await read(position, 12);
    const idLength = lengthOf(header[0]!);
    const sizeLength = lengthOf(header[idLength]!);
    const id = unsigned(header.subarray(0, idLength));
    if (idLength > 4 || sizeLength > 8 || id === ID.cluster) return;
    const size = header.subarray(idLength, idLength + sizeLength);
    const valueBits = 0xff >> sizeLength;
    size[0]! &= valueBits;
    const isOpen = size.every((byte: number, index: number): boolean => byte === (index === 0 ? valueBits : 0xff));
    const body = position + idLength + sizeLength;
    position = isOpen ? Infinity : body + unsigned(size);
    yield { id, body, end: position };
  }
}

async function childOf(read: ReadAt, parent: Extent, id: number): Promise<Element | undefined> {
  for await (const child of childrenOf(read, parent)) if (child.id === id) return child;
  return undefined;
}

async function cropOf(read: ReadAt, video: Extent): Promise<ContainerCrop | undefined> {
  const values = new Map<number, number>();
  for await (const { id, body, end } of childrenOf(read, video)) {
    if (end - body <= 8) values.set(id, unsigned(await read(body, end - body)));
  }
  const value = (name: keyof typeof ID): number => values.get(ID[name]) ?? 0;
  const [x, y] = [value('cropLeft'), value('cropTop')];
  if (x + y + value('cropRight') + value('cropBottom') === 0) return undefined;
  const width = value('pixelWidth') - x - value('cropRight');
  const height = value('pixelHeight') - y - value('cropBottom');
  // The display size is the cropped picture's, but tools that add a crop often leave it at the stored size.
  const isStoredSize = value('displayWidth') === value('pixelWidth') && value('displayHeight') === value('pixelHeight');
  return {
    within: (): Rect => ({ x, y, width, height }),
    aspect: isStoredSize ? width / height : (value('displayWidth') || width) / (value('displayHeight') || height),
  };
}

export async function readMatroskaHeader(read: ReadAt, size: number): Promise<ContainerHeader> {
  const segment = await childOf(read, { body: 0, end: size }, ID.segment);
  if (!segment) return {};
  const cut = segment.end > size && segment.end < Infinity;
  const tracks = await childOf(read, { body: segment.body, end: Math.min(segment.end, size) }, ID.tracks);
  for await (const track of tracks ? childrenOf(read, tracks) : []) {
    const video = await childOf(read, track, ID.video);
    if (video) return { cut, crop: await cropOf(read, video) };
  }
  return { cut };
}
