import { type Mp4Box, readMp4Boxes } from '@wave-mezzanine/media';
import { LIMITS, pastLimit } from '../tree/limits.js';
import { damaged, type SourceFile, unsupported } from './source-file.js';

export const isMp4 = (head: Buffer): boolean => ['ftyp', 'moov', 'mdat'].includes(head.toString('latin1', 4, 8));

/** The contents of the boxes at the end of a path, such as `moov`, `trak`. */
function boxesIn(bytes: Buffer, ...[type, ...below]: readonly string[]): Buffer[] {
  if (type === undefined) return [bytes];
  const found: Buffer[][] = [];
  for (let at = 0; at + 8 <= bytes.length;) {
    const isLong = bytes.readUInt32BE(at) === 1;
    const size = isLong ? Number(bytes.readBigUInt64BE(at + 8)) : bytes.readUInt32BE(at) || bytes.length - at;
    if (size < 8 || at + size > bytes.length) throw new RangeError();
    if (bytes.toString('latin1', at + 4, at + 8) === type)
      found.push(boxesIn(bytes.subarray(at + (isLong ? 16 : 8), at + size), ...below));
    at += size;
  }
  return found.flat();
}

/** The position and length of each sample. Every table starts with four bytes of version and flags. */
function samplesOf(tables: Buffer, path: string): [number, number][] {
  const table = (type: string): Buffer => boxesIn(tables, type)[0] ?? Buffer.alloc(0);
  const [sizes, runs, longOffsets] = [table('stsz'), table('stsc'), table('co64')];
  const offsets = longOffsets.length > 0 ? longOffsets : table('stco');
  const [fixedSize, total] = [sizes.readUInt32BE(4), sizes.readUInt32BE(8)];
  if (total > LIMITS.tuples) throw pastLimit(`The GPMF track of "${path}"`, LIMITS.tuples, 'samples');
  const samples: [number, number][] = [];
  for (let chunk = 0, run = 0; samples.length < total; chunk++) {
    if (run + 1 < runs.readUInt32BE(4) && runs.readUInt32BE(8 + 12 * (run + 1)) === chunk + 1) run++;
    let position =
      offsets === longOffsets ? Number(offsets.readBigUInt64BE(8 + 8 * chunk)) : offsets.readUInt32BE(8 + 4 * chunk);
    for (let left = runs.readUInt32BE(12 + 12 * run); left > 0 && samples.length < total; left--) {
      const length = fixedSize || sizes.readUInt32BE(12 + 4 * samples.length);
      samples.push([position, length]);
      position += length;
    }
  }
  return samples;
}

function findSamples(moov: Buffer, path: string): [number, number][] {
  try {
    const tables = boxesIn(moov, 'moov', 'trak', 'mdia', 'minf', 'stbl').find(
      (box: Buffer): boolean => boxesIn(box, 'stsd')[0]?.toString('latin1', 12, 16) === 'gpmd',
    );
    if (!tables) throw unsupported(path, 'it has no GPMF track', "Use the camera's own file: editors drop the track.");
    return samplesOf(tables, path);
  } catch (error) {
    throw error instanceof RangeError ? damaged(path, 'its index is not whole') : error;
  }
}

/** The samples of the first GPMF track of an MP4 or QuickTime file. */
export async function readGpmfTrack(file: SourceFile): Promise<Buffer[]> {
  const boxes = await readMp4Boxes(file.path);
  const index = boxes.findIndex(({ type }: Mp4Box): boolean => type === 'moov');
  if (index < 0 || boxes[index]!.cut) throw damaged(file.path, 'its index is not whole');
  const [start, end] = [boxes[index]!.position, boxes[index + 1]?.position ?? file.size];
  const places = findSamples(await file.read(start, end - start), file.path);
  if (boxes.some(({ type }: Mp4Box): boolean => type === 'moof'))
    throw unsupported(file.path, 'it is fragmented', "Use the camera's own file.");
  const total = places.reduce((sum: number, [, length]: [number, number]): number => sum + length, 0);
  if (total > LIMITS.fileBytes) throw pastLimit(`The GPMF track of "${file.path}"`, LIMITS.fileBytes, 'bytes');
  const samples: Buffer[] = [];
  for (const [position, length] of places) {
    if (position + length > file.size) throw damaged(file.path, `it ends before GPMF sample ${samples.length + 1}`);
    samples.push(await file.read(position, length));
  }
  return samples;
}
