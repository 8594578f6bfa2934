import { byteLengthOf, concatBytes } from '../bits/bytes.js';
import { type Box, BOX_HEADER_SIZE, boxHeader, container, writeBoxes } from '../boxes/box.js';
import {
  mfhd,
  type RunEntry,
  SAMPLE_FLAGS,
  type SampleDefaults,
  tfdt,
  TFHD,
  tfhd,
  TRUN,
  trun,
} from '../boxes/fragment-boxes.js';
import { saio, saiz, type SampleEncryption, senc, SENC_SUBSAMPLES } from '../boxes/protection-boxes.js';
import { unwritable } from '../errors.js';

export interface SampleData {
  readonly data: Uint8Array;
  readonly duration: number;
  readonly isSync: boolean;
  /** Default: 0. It may be negative. */
  readonly compositionOffset?: number | undefined;
  /** How `data` was encrypted. All of a track's samples in a fragment have it, or none. */
  readonly encryption?: SampleEncryption | undefined;
}

export interface TrackSamples {
  readonly trackId: number;
  /** Of the first sample. */
  readonly decodeTime: number;
  readonly samples: readonly SampleData[];
  /** The header's defaults, where the fragment is to rely on them. Without them it states everything itself. */
  readonly inherited?: SampleDefaults | undefined;
  /** Of `trun`. Default: 1, which has signed offsets. */
  readonly runVersion?: number | undefined;
}

/** The header, version, flags and count that come before the first IV in `senc`. */
const SENC_HEAD_SIZE = BOX_HEADER_SIZE + 8;

function runBoxes(
  { trackId, decodeTime, samples, inherited, runVersion = 1 }: TrackSamples,
  dataOffset: number,
): Box[] {
  const entries = samples.map(({ data, duration, isSync, compositionOffset = 0 }: SampleData): Required<RunEntry> => ({
    duration,
    size: data.length,
    sampleFlags: isSync ? SAMPLE_FLAGS.sync : SAMPLE_FLAGS.dependent,
    compositionOffset,
  }));
  const [first] = entries;
  if (!first) throw unwritable(`Track ${trackId} has no samples for its fragment.`);
  const defaults = inherited ?? {
    descriptionIndex: 1,
    duration: first.duration,
    sampleFlags: entries.at(-1)!.sampleFlags,
  };
  const differs = (key: keyof RunEntry, usual: number | undefined, from: number = 0): boolean =>
    entries.slice(from).some((entry: RunEntry): boolean => entry[key] !== usual);
  let flags = TRUN.dataOffset | TRUN.size;
  if (differs('duration', defaults.duration)) flags |= TRUN.duration;
  if (differs('compositionOffset', 0)) flags |= TRUN.compositionOffset;
  if (differs('sampleFlags', defaults.sampleFlags, 1)) flags |= TRUN.sampleFlags;
  else if (first.sampleFlags !== defaults.sampleFlags) flags |= TRUN.firstSampleFlags;
  const stated = inherited ? 0 : TFHD.descriptionIndex | TFHD.duration | TFHD.sampleFlags;
  return [
    tfhd.make({ ...defaults, trackId, version: 0, flags: TFHD.baseIsMoof | stated }),
    tfdt.make({ version: 1, decodeTime }),
    trun.make({
      version: runVersion,
      flags,
      count: entries.length,
      dataOffset,
      firstSampleFlags: first.sampleFlags,
      entries,
    }),
  ];
}

/** `position` is where these boxes will start, from the start of the `moof`. */
function encryptionBoxes({ samples }: TrackSamples, position: number): Box[] {
  const records = samples.flatMap(({ encryption }: SampleData): SampleEncryption[] => (encryption ? [encryption] : []));
  const [first] = records;
  if (!first) return [];
  const { length: count } = samples;
  const sizes = records.map(
    ({ iv, subsamples }: SampleEncryption): number => iv.length + (subsamples ? 2 + 6 * subsamples.length : 0),
  );
  const box = senc(first.iv.length).make({ flags: first.subsamples ? SENC_SUBSAMPLES : 0, count, samples: records });
  if (sizes[0] === 0) return [box];
  const size = new Set(sizes).size === 1 ? sizes[0]! : 0;
  return [box, saiz.make({ size, count, sizes }), saio.make({ offsets: [position + SENC_HEAD_SIZE] })];
}

const sizeOf = (boxes: readonly Box[]): number =>
  boxes.reduce((sum: number, { body }: Box): number => sum + BOX_HEADER_SIZE + body.length, 0);
const dataOf = ({ samples }: TrackSamples): Uint8Array[] => samples.map(({ data }: SampleData): Uint8Array => data);

function movieFragment(sequenceNumber: number, tracks: readonly TrackSamples[], dataStart: number): Box {
  const boxes = [mfhd.make({ sequenceNumber })];
  let dataOffset = dataStart;
  for (const track of tracks) {
    const run = runBoxes(track, dataOffset);
    boxes.push(container('traf', ...run, ...encryptionBoxes(track, 2 * BOX_HEADER_SIZE + sizeOf([...boxes, ...run]))));
    dataOffset += byteLengthOf(dataOf(track));
  }
  return container('moof', ...boxes);
}

/** One `moof` and its `mdat`, with the samples of any number of tracks. Sequence numbers count from 1. */
export function writeFragment(sequenceNumber: number, tracks: readonly TrackSamples[]): Uint8Array {
  const data = tracks.flatMap(dataOf);
  const header = boxHeader('mdat', byteLengthOf(data));
  // The offsets depend on the size of the box that holds them, which does not depend on their values.
  const dataStart = sizeOf([movieFragment(sequenceNumber, tracks, 0)]) + header.length;
  return concatBytes([writeBoxes([movieFragment(sequenceNumber, tracks, dataStart)]), header, ...data]);
}
