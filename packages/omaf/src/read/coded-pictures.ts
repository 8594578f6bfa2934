import { damaged, escapeNal, joinAnnexB, nalKind, readRange, required } from '@wave-mezzanine/isobmff';
import type { SampleConstructor } from '../format/extractor.js';
import { type ListedTrack, type MediaTrack, segmentAt, type StoredSample } from './content.js';
import { hevcOf } from './media-track.js';
import { type ResolvedUnit, resolveSample } from './resolve.js';
import { at } from './storage.js';

/** One picture's NAL units, ready for a decoder that has had the track's parameter sets. */
export interface CodedPicture {
  readonly units: readonly ResolvedUnit[];
  /** When it is presented, in seconds. */
  readonly time: number;
  readonly duration: number;
  readonly sample: StoredSample;
}

/** Finds a tile's samples by their decode times, and keeps the segment that it last read. */
class TileReader {
  private samples: readonly StoredSample[] = [];
  private indexes = new Map<number, number>();

  constructor(private readonly listed: ListedTrack) {}

  /** `seconds` is the decode time, and `near` is about where that lies among the segments. */
  async read(seconds: number, near: number, offset: number): Promise<Uint8Array> {
    const { header, segments } = await this.listed.open();
    const decodeTime = Math.round(seconds * header.timescale);
    const guess = segmentAt(segments, near);
    for (const segment of [segments[guess], segments[guess - 1], segments[guess + 1]]) {
      if (this.indexes.has(decodeTime) || !segment) continue;
      this.samples = await segment.samples();
      this.indexes = new Map(
        this.samples.map((one: StoredSample, index: number): [number, number] => [one.decodeTime, index]),
      );
    }
    const sample = this.samples[(this.indexes.get(decodeTime) ?? NaN) + offset];
    if (!sample) throw damaged(`Its tile, ${this.listed.name}, has no sample at ${seconds.toFixed(3)} s.`);
    return readRange(sample.source, sample);
  }
}

/** For each of an extractor's tiles, the quality of this rank: 0 is the best, and any beyond the last is the worst. */
export async function chooseTiles(
  track: ListedTrack,
  rankOf: (tile: number) => number = (): number => 0,
): Promise<ListedTrack[]> {
  return (await track.tiles()).map(
    (qualities: readonly ListedTrack[], tile: number): ListedTrack =>
      qualities[Math.min(rankOf(tile), qualities.length - 1)]!,
  );
}

/** The pictures of one segment of a video track, in decoding order. An extractor is resolved from `tiles`. */
export async function* codedPictures(
  track: MediaTrack,
  index: number,
  tiles: readonly ListedTrack[],
): AsyncGenerator<CodedPicture> {
  const { lengthSize } = hevcOf(track);
  const { timescale } = track.header;
  const segment = required(track.segments[index], `segment ${index + 1}`);
  const samples = await segment.samples();
  const readers = tiles.map((tile: ListedTrack): TileReader => new TileReader(tile));
  for (const [number, sample] of samples.entries()) {
    const { decodeTime, duration, compositionOffset } = sample;
    const near = segment.start + (decodeTime - samples[0]!.decodeTime + duration / 2) / timescale;
    const tileSample = ({ trackIndex, sampleOffset }: SampleConstructor): Promise<Uint8Array> =>
      required(readers[trackIndex - 1], `tile ${trackIndex} among the track's references`).read(
        decodeTime / timescale,
        near,
        sampleOffset,
      );
    const units = await at(`segment ${index + 1}, sample ${number + 1}`, async (): Promise<ResolvedUnit[]> =>
      resolveSample(await readRange(sample.source, sample), lengthSize, tileSample),
    );
    yield {
      units,
      time: (decodeTime + compositionOffset) / timescale + track.timeOffset,
      duration: duration / timescale,
      sample,
    };
  }
}

export const nalsOf = ({ units }: Pick<CodedPicture, 'units'>): Uint8Array[] =>
  units.map(({ nal }: ResolvedUnit): Uint8Array => nal);

export async function firstPicture(
  track: MediaTrack,
  tiles: readonly ListedTrack[],
  segment: number = 0,
): Promise<CodedPicture> {
  for await (const picture of codedPictures(track, segment, tiles)) return picture;
  throw damaged('There is no picture.');
}

/** Nokia's packing SEI lacks emulation prevention, so in a plain bitstream it would hold false start codes. */
export function isUnescapedSei(nal: Uint8Array): boolean {
  const isForbidden = (byte: number, at: number): boolean => byte <= 2 && nal[at - 1] === 0 && nal[at - 2] === 0;
  return nalKind('hevc', nal) === 'sei' && nal.some(isForbidden);
}

/** A picture as part of a plain bitstream. A sync sample gets the header's parameter sets, so decoding can start there. */
export function annexBOf(track: MediaTrack, picture: CodedPicture, isFirst: boolean = false): Uint8Array {
  const nals = nalsOf(picture);
  const sets = isFirst || picture.sample.isSync ? hevcOf(track).nalUnits : [];
  const mended = (nal: Uint8Array): Uint8Array => (isUnescapedSei(nal) ? escapeNal(nal) : nal);
  // A delimiter must stay first.
  const start = nals[0] && nalKind('hevc', nals[0]) === 'delimiter' ? 1 : 0;
  return joinAnnexB([...nals.slice(0, start), ...sets, ...nals.slice(start)].map(mended));
}
