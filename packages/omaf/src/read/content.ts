import type {
  Brands,
  ByteSource,
  Representation,
  Sample,
  SampleDescription,
  Track,
  VideoConfiguration,
} from '@wave-mezzanine/isobmff';
import type { Descriptors } from '../format/read-descriptors.js';
import type { QualityRanking, Signalling } from '../format/signalling.js';
import type { Orientation } from '../format/sphere.js';

export const CONTENT_LIMITS = {
  maxTracks: 2 ** 12,
  /** In one file: an hour of 72 tracks at 30 frames a second. */
  maxSamples: 2 ** 23,
  /** In one MPD. */
  maxSegments: 2 ** 20,
  /** Of one extractor, which numbers them in a byte. */
  maxTiles: 255,
  maxItems: 2 ** 12,
  /** HEVC's highest level has 35,651,584. */
  maxPictureSamples: 2 ** 26,
  maxImageSamples: 2 ** 28,
} as const;

export interface StoredSample extends Sample {
  readonly source: ByteSource;
}

/** A DASH segment. In a file, the samples from one place where decoding can start to the next. */
export interface Segment {
  /** In seconds, from the track's start. An MPD's times may be nominal. */
  readonly start: number;
  readonly duration: number;
  /** In decoding order, and never none. */
  samples(): Promise<readonly StoredSample[]>;
}

/** A track whose header has been read. */
export interface MediaTrack {
  readonly header: Track;
  readonly brands: Brands | undefined;
  readonly entry: SampleDescription;
  /** From its sample entry. 0 for sound. */
  readonly width: number;
  readonly height: number;
  readonly signalling: Signalling | undefined;
  readonly quality: QualityRanking | undefined;
  /** An extractor's references to its tiles. */
  readonly tileIds: readonly number[];
  /** The ids by which an extractor may refer to it: its own, and those of its groups of alternatives. */
  readonly ids: readonly number[];
  /** Seconds to add to a sample's own time, to give the time at which it is presented. */
  readonly timeOffset: number;
  readonly segments: readonly Segment[];
}

/** A `picture` track shows the sphere by itself, and an `extractor` builds its pictures from `tile` tracks. */
export type TrackRole = 'picture' | 'extractor' | 'tile' | 'sound' | 'orientation' | 'other';

/** A file's track, or an MPD's Representation. */
export interface ListedTrack {
  /** The track's id in a file, and the AdaptationSet's in an MPD. */
  readonly id: string;
  /** What messages call it, such as `track 49`. */
  readonly name: string;
  readonly role: TrackRole;
  readonly dash?: { readonly representation: Representation; readonly descriptors: Descriptors } | undefined;
  open(): Promise<MediaTrack>;
  /** For each of an extractor's references in turn, the tracks that can serve it, best first. */
  tiles(): Promise<readonly (readonly ListedTrack[])[]>;
}

/** One coded picture of a still image. */
export interface ImagePart {
  readonly width: number;
  readonly height: number;
  readonly codecs: string;
  readonly video: VideoConfiguration;
  /** Its NAL units, without those of `video`. */
  units(): Promise<Uint8Array[]>;
}

export interface StillImage {
  readonly id: number;
  readonly width: number;
  readonly height: number;
  readonly signalling: Signalling | undefined;
  readonly initialView: Orientation | undefined;
  readonly columns: number;
  /** By rows. A grid may reach beyond the image's right and bottom edges. */
  readonly parts: readonly ImagePart[];
}

export interface Content {
  readonly kind: 'file' | 'dash' | 'image';
  /** Of a file or an image. */
  readonly brands: Brands | undefined;
  readonly tracks: readonly ListedTrack[];
  /** The primary one comes first. */
  readonly images: readonly StillImage[];
}

export function tracksIn({ tracks }: Pick<Content, 'tracks'>, ...roles: readonly TrackRole[]): ListedTrack[] {
  return tracks.filter(({ role }: ListedTrack): boolean => roles.includes(role));
}

/** The index of the last segment that starts at or before `time`, or 0. */
export function segmentAt(segments: readonly Segment[], time: number): number {
  let [low, high] = [0, segments.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (segments[middle]!.start <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}
