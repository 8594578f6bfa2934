import { ascending, MezzanineError } from '@wave-mezzanine/core';
import {
  avcC,
  avcRecordOf,
  type Box,
  type ByteSource,
  colr,
  describeSampleEntry,
  hevcRecordOf,
  hvcC,
  isParameterSet,
  joinSample,
  type NalArray,
  NAL_HEADER_SIZE,
  NAL_TYPES,
  nalKind,
  pasp,
  readSei,
  type SampleData,
  SEI_TYPES,
  type SeiMessage,
  splitSample,
  visualSampleEntry,
  writeSei,
} from '@wave-mezzanine/isobmff';
import type { VideoJob } from '../plan/prepare-track.js';
import { SAMPLE_ENTRIES, VIDEO_PROFILES } from '../profiles.js';
import {
  colourCodesOf,
  colourMessages,
  lightBoxes,
  needsOwnPictureTiming,
  PROGRESSIVE_FRAME,
  rewriteParameterSet,
} from './signalling.js';
import { type LoadedSample, readOnlyTrack, samplesInGroups, type TrackContent } from './track-content.js';

/** HEVC's buffering period cannot be read without this message. */
const ACTIVE_PARAMETER_SETS = 129;

function configurationBox(job: VideoJob, sets: readonly Uint8Array[], colours: readonly Uint8Array[]): Box {
  const { codec, inHeader, inBand } = SAMPLE_ENTRIES[job.sampleEntry];
  if (codec === 'avc')
    return avcC.make({ ...avcRecordOf(sets), ...(inHeader ? {} : { sequenceSets: [], pictureSets: [] }) });
  const record = hevcRecordOf([...sets, ...colours], !inBand);
  return hvcC.make({
    ...record,
    arrays: record.arrays.filter(({ type }: NalArray): boolean => inHeader || type === NAL_TYPES.hevc.sei),
  });
}

function sampleEntryOf(job: VideoJob, configuration: Box): Box {
  const { type } = SAMPLE_ENTRIES[job.sampleEntry];
  const boxes = [
    configuration,
    pasp.make(job.pixelShape),
    colr.make({ kind: 'nclx', ...colourCodesOf(job) }),
    ...lightBoxes(job),
  ];
  const entry = visualSampleEntry.make({ ...job.size, boxes }, type);
  const [found, wanted] = [describeSampleEntry(entry, 'vide').codecs, `${type}.${VIDEO_PROFILES[job.brand].codecs}`];
  if (found !== wanted)
    throw new MezzanineError('INVALID_STREAM', `The encoder made ${found}, and ${job.brand} is ${wanted}.`);
  return entry;
}

/** Of the encoder's messages only those about timing stay, as far as the row asks for them. */
function keptMessages({ pictureTiming, vuiTiming }: VideoJob): number[] {
  if (!pictureTiming) return [];
  return [SEI_TYPES.pictureTiming, ...(vuiTiming ? [SEI_TYPES.bufferingPeriod, ACTIVE_PARAMETER_SETS] : [])];
}

/** Gives a function that puts a sample's parameter sets and SEI in order before its slices. */
function sampleRewriter(
  job: VideoJob,
  sets: readonly Uint8Array[],
  colours: readonly Uint8Array[],
): (sample: LoadedSample) => Uint8Array {
  const { codec, inBand } = SAMPLE_ENTRIES[job.sampleEntry];
  const kept = keptMessages(job);
  return ({ data, isSync }: LoadedSample): Uint8Array => {
    const [messages, slices]: [Uint8Array[], Uint8Array[]] = [[], []];
    for (const nal of splitSample(data)) {
      const kind = nalKind(codec, nal);
      if (kind === 'slice') slices.push(nal);
      const left =
        kind === 'sei' ? readSei(codec, nal).filter(({ type }: SeiMessage): boolean => kept.includes(type)) : [];
      if (left.length > 0) messages.push(writeSei(codec, left, nal.subarray(0, NAL_HEADER_SIZE[codec])));
    }
    // An SEI is in the temporal layer of its picture.
    const ownTiming = (): Uint8Array =>
      writeSei(codec, [PROGRESSIVE_FRAME], Uint8Array.of(NAL_TYPES.hevc.sei << 1, slices[0]![1]!));
    const timing = needsOwnPictureTiming(job) ? [ownTiming()] : messages;
    return joinSample(isSync ? [...(inBand ? sets : []), ...timing, ...colours, ...slices] : [...timing, ...slices]);
  };
}

/** Times come from each picture's place in its segment, so the first is both decoded and shown at the segment's start. */
function segmentOf(
  samples: readonly LoadedSample[],
  { frameDuration }: VideoJob,
  rewrite: (sample: LoadedSample) => Uint8Array,
): SampleData[] {
  if (samples.some(({ isSync }: LoadedSample, index: number): boolean => isSync !== (index === 0)))
    throw new MezzanineError('INVALID_STREAM', 'The encoder did not put its key frames at the starts of the segments.');
  const timeOf = ({ decodeTime, compositionOffset }: LoadedSample): number => decodeTime + compositionOffset;
  const shown = samples.map(timeOf).sort(ascending);
  return samples.map((sample: LoadedSample, index: number): SampleData => ({
    data: rewrite(sample),
    duration: frameDuration,
    isSync: sample.isSync,
    compositionOffset: (shown.indexOf(timeOf(sample)) - index) * frameDuration,
  }));
}

/** The encoder's stream, with the headers that the row asks for. */
export async function videoContent(encoded: ByteSource, job: VideoJob): Promise<TrackContent> {
  const { movie, sampleEntry } = await readOnlyTrack(encoded);
  const { codec, nalUnits } = describeSampleEntry(sampleEntry, 'vide').video!;
  const sets = nalUnits.flatMap((nal: Uint8Array): Uint8Array[] =>
    isParameterSet(codec, nal) ? [rewriteParameterSet(nal, job)] : [],
  );
  const colours = colourMessages(job).map((message: SeiMessage): Uint8Array => writeSei(codec, [message]));
  const rewrite = sampleRewriter(job, sets, colours);
  async function* segments(): AsyncGenerator<SampleData[]> {
    for await (const samples of samplesInGroups(encoded, movie, job.segmentFrames))
      yield segmentOf(samples, job, rewrite);
  }
  return { sampleEntry: sampleEntryOf(job, configurationBox(job, sets, colours)), segments: segments() };
}
