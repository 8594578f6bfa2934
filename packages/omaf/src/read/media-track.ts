import {
  type Box,
  boxesIn,
  boxesOfType,
  defineFullBox,
  describeSampleEntry,
  type Edit,
  type Fields,
  type Movie,
  type Sample,
  type Track,
  trackReference,
  damaged,
  unsupported,
  type VideoConfiguration,
  visualSampleEntry,
} from '@wave-mezzanine/isobmff';
import { srqr } from '../format/boxes.js';
import { signallingOfEntry, TILE_REFERENCE } from '../format/sample-entry.js';
import type { QualityRanking } from '../format/signalling.js';
import type { MediaTrack, Segment } from './content.js';

/** In `trgr`: the track is one of several that can stand for each other. */
const alte = defineFullBox('alte', (f: Fields<{ groupId: number }>): void => void f.uint('groupId', 32));

export function tileIdsOf({ boxes }: Track): readonly number[] {
  const [references] = boxesOfType(boxesIn(boxes, 'tref'), TILE_REFERENCE);
  return references ? trackReference.read(references).trackIds : [];
}

export function idsOf({ id, boxes }: Track): number[] {
  return [id, ...boxesOfType(boxesIn(boxes, 'trgr'), 'alte').map((box: Box): number => alte.read(box).groupId)];
}

function editOffset({ edits, timescale }: Track, movie: Movie): number {
  const first = edits.find(({ mediaTime }: Edit): boolean => mediaTime >= 0);
  const gap = edits[0]?.mediaTime === -1 && movie.timescale > 0 ? edits[0].duration / movie.timescale : 0;
  return gap - (first?.mediaTime ?? 0) / timescale;
}

/** Fraunhofer's tiles have an `srqr` that is cut short. It is only advice, so that stops nothing but a check. */
function qualityOf(boxes: readonly Box[]): QualityRanking | undefined {
  try {
    return srqr.find(boxes);
  } catch {
    return undefined;
  }
}

/** `origin` is the media time at which the presentation starts, in seconds. */
export function mediaTrackOf(
  movie: Movie,
  header: Track,
  segments: readonly Segment[],
  origin: number = 0,
): MediaTrack {
  const entry = describeSampleEntry(header.sampleEntries[0]!, header.handler);
  const { width = 0, height = 0 } = header.handler === 'vide' ? visualSampleEntry.read(header.sampleEntries[0]!) : {};
  return {
    header,
    brands: movie.brands,
    entry,
    width,
    height,
    signalling: signallingOfEntry(entry.boxes),
    quality: qualityOf(entry.boxes),
    tileIds: tileIdsOf(header),
    ids: idsOf(header),
    timeOffset: editOffset(header, movie) - origin,
    segments,
  };
}

/** Empty samples would let a few bytes claim millions of them. */
export function checkSample({ size, descriptionIndex }: Sample, { id, handler, sampleEntries }: Track): void {
  if (size === 0 && handler === 'vide') throw damaged(`Track ${id} has an empty sample.`);
  if (descriptionIndex > 1 && sampleEntries.length > 1)
    throw unsupported(`Track ${id} changes its sample entry, and only the first is read.`);
}

export function hevcOf({ entry }: MediaTrack): VideoConfiguration {
  if (entry.protection) throw unsupported('The video is encrypted.');
  if (entry.video?.codec !== 'hevc')
    throw unsupported(`The video is ${JSON.stringify(entry.format)}, and only HEVC is read.`);
  return entry.video;
}
