import type { Rect, Size } from '@wave-mezzanine/core';
import type { ReadAt } from '../../files/input-file.js';
import { boxesBetween, type Mp4Box } from '../../files/mp4-boxes.js';
import type { ContainerCrop, ContainerHeader } from './header.js';

/** The fixed fields of a visual sample entry, which its boxes follow. */
const SAMPLE_ENTRY_BYTES = 78;
/** More than any codec reorders. */
const LAST_PICTURES = 17;

const named = (boxes: readonly Mp4Box[], name: string): Mp4Box | undefined =>
  boxes.find(({ type }: Mp4Box): boolean => type === name);

async function descend(read: ReadAt, from: Mp4Box, ...names: string[]): Promise<Mp4Box | undefined> {
  let box: Mp4Box | undefined = from;
  for (const name of names) box &&= named(await boxesBetween(read, box.body, box.end), name);
  return box;
}

async function firstVideoTrack(read: ReadAt, movie: Mp4Box): Promise<Mp4Box | undefined> {
  for (const box of await boxesBetween(read, movie.body, movie.end)) {
    const handler = box.type === 'trak' && (await descend(read, box, 'mdia', 'hdlr'));
    if (handler && (await read(handler.body + 8, 4)).toString('latin1') === 'vide') return box;
  }
  return undefined;
}

/** The shape that the track's header asks for, unless that only repeats the stored size. */
async function trackAspect(read: ReadAt, track: Mp4Box, entry: Mp4Box): Promise<number | undefined> {
  const header = await descend(read, track, 'tkhd');
  if (!header) return undefined;
  const [shown, stored] = [await read(header.end - 8, 8), await read(entry.body + 24, 4)];
  const [width, height] = [shown.readUInt16BE(0), shown.readUInt16BE(4)];
  const isStoredSize = width === stored.readUInt16BE(0) && height === stored.readUInt16BE(2);
  return isStoredSize || width * height === 0 ? undefined : width / height;
}

async function cleanAperture(read: ReadAt, track: Mp4Box, table: Mp4Box): Promise<ContainerCrop | undefined> {
  const descriptions = await descend(read, table, 'stsd');
  const [entry] = descriptions ? await boxesBetween(read, descriptions.body + 8, descriptions.end) : [];
  if (!entry) return undefined;
  const boxes = await boxesBetween(read, entry.body + SAMPLE_ENTRY_BYTES, entry.end);
  const aperture = named(boxes, 'clap');
  if (!aperture) return undefined;
  const bytes = await read(aperture.body, 32);
  const ratio = (index: number): number => bytes.readInt32BE(8 * index) / bytes.readInt32BE(8 * index + 4) || 0;
  const [width, height] = [Math.round(ratio(0)), Math.round(ratio(1))];
  return {
    // Its offsets are those of its centre from the picture's.
    within: (stored: Size): Rect => ({
      x: Math.floor((stored.width - width) / 2 + ratio(2)),
      y: Math.floor((stored.height - height) / 2 + ratio(3)),
      width,
      height,
    }),
    // With no pixel shape to go by, FFmpeg makes one up from the track's size and the uncropped picture.
    aspect: named(boxes, 'pasp') ? undefined : await trackAspect(read, track, entry),
  };
}

async function lastDurations(read: ReadAt, table: Mp4Box): Promise<number[]> {
  const times = await descend(read, table, 'stts');
  if (!times) return [];
  const runs = (await read(times.body + 4, 4)).readUInt32BE(0);
  const taken = Math.min(runs, LAST_PICTURES);
  const bytes = await read(times.body + 8 + 8 * (runs - taken), 8 * taken);
  const durations = Array.from({ length: taken }, (_: unknown, run: number): number[] =>
    Array<number>(Math.min(bytes.readUInt32BE(8 * run), LAST_PICTURES)).fill(bytes.readUInt32BE(8 * run + 4)),
  );
  return durations.flat().slice(-LAST_PICTURES);
}

export async function readMp4Header(read: ReadAt, size: number): Promise<ContainerHeader> {
  const boxes = await boxesBetween(read, 0, size);
  const cut = boxes.some((box: Mp4Box): boolean => box.cut && /^(mdat|moof)$/.test(box.type));
  const movie = named(boxes, 'moov');
  const track = movie && (await firstVideoTrack(read, movie));
  const table = track && (await descend(read, track, 'mdia', 'minf', 'stbl'));
  if (!table) return { cut };
  return { cut, crop: await cleanAperture(read, track, table), lastDurations: await lastDurations(read, table) };
}
