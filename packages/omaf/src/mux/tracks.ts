import type { Size } from '@wave-mezzanine/core';
import {
  type Box,
  container,
  type Edit,
  hevcCodecs,
  type HevcRecord,
  hvcC,
  type TrackHeader,
  trackReference,
  visualSampleEntry,
  writeInit,
} from '@wave-mezzanine/isobmff';
import { ttyp } from '../format/boxes.js';
import { omafCodecs, RESTRICTED_ENTRY, restrictionBox, TILE_REFERENCE } from '../format/sample-entry.js';
import type { Signalling } from '../format/signalling.js';
import type { TimedEdit } from './mp4-input.js';

/** A track to write. */
export interface OutputTrack extends Omit<TrackHeader, 'edits'> {
  readonly codecs: string;
  readonly edits?: readonly TimedEdit[] | undefined;
}

export interface VideoDescription {
  readonly id: number;
  readonly timescale: number;
  readonly size: Size;
  readonly record: HevcRecord;
  readonly signalling: Signalling;
  readonly brand: string;
  /** The tracks that an extractor draws on. */
  readonly tileIds?: readonly number[];
  /** More boxes for the sample entry. */
  readonly boxes?: readonly Box[];
}

export function omafTrack(video: VideoDescription): OutputTrack {
  const { id, timescale, size, record, signalling, brand, tileIds, boxes = [] } = video;
  const { width, height } = size;
  const format = tileIds ? 'hvc2' : 'hvc1';
  const inEntry = [hvcC.make(record), ...boxes, restrictionBox(format, signalling)];
  return {
    id,
    handler: 'vide',
    timescale,
    width,
    height,
    codecs: omafCodecs(signalling, hevcCodecs(format, record)),
    sampleEntry: visualSampleEntry.make({ width, height, boxes: inEntry }, RESTRICTED_ENTRY),
    boxes: [
      ...(tileIds ? [container('tref', trackReference.make({ trackIds: tileIds }, TILE_REFERENCE))] : []),
      ttyp.make({ major: brand, compatible: [brand] }),
    ],
  };
}

/** The header of a fragmented file. `duration` is in the timescale of the first track. */
export function headerOf(tracks: readonly OutputTrack[], brands: readonly string[], duration?: number): Uint8Array {
  const inMovieTime = ({ seconds, mediaTime }: TimedEdit): Edit => ({
    duration: Math.round(seconds * tracks[0]!.timescale),
    mediaTime,
  });
  return writeInit({
    brands: { major: 'iso6', compatible: ['iso6', 'isom', ...brands] },
    tracks: tracks.map((track: OutputTrack): TrackHeader => ({ ...track, edits: track.edits?.map(inMovieTime) })),
    duration,
  });
}
