import {
  type Box,
  damaged,
  hevcPictureSize,
  hevcRecordOf,
  type HevcSps,
  hevcSps,
  isParameterSet,
  isRandomAccess,
  joinSample,
  NAL_TYPES,
  nalKind,
  nalType,
  readSei,
  required,
  type Sample,
  type SampleData,
  type SeiMessage,
  splitSample,
  unitsOfKind,
  unsupported,
  writeSei,
} from '@wave-mezzanine/isobmff';
import { OMAF_BRANDS } from '../format/boxes.js';
import { OMAF_SEI_TYPES, seiOfSignalling } from '../format/sei.js';
import type { Signalling } from '../format/signalling.js';
import { isSameUnit } from '../merge/coding.js';
import { durationOf } from '../mux/mp4-file.js';
import { type InputTrack, startDelay } from '../mux/mp4-input.js';
import { omafTrack, type OutputTrack } from '../mux/tracks.js';

export interface LabelledVideo {
  readonly track: OutputTrack;
  readonly sps: HevcSps;
  /** Reads a sample, with the SEI messages wherever decoding can start. */
  read(sample: Sample): Promise<SampleData>;
}

/** Google's boxes go too, since a flag may have overruled them. */
const REPLACED_BOXES = ['hvcC', 'rinf', 'st3d', 'sv3d'];
const REPLACED_MESSAGES: readonly number[] = Object.values(OMAF_SEI_TYPES);

function withoutOldLabel(nal: Uint8Array): Uint8Array[] {
  if (nalType('hevc', nal) !== NAL_TYPES.hevc.sei) return [nal];
  const messages = readSei('hevc', nal);
  const kept = messages.filter(({ type }: SeiMessage): boolean => !REPLACED_MESSAGES.includes(type));
  if (kept.length === messages.length) return [nal];
  return kept.length > 0 ? [writeSei('hevc', kept, nal.subarray(0, 2))] : [];
}

const isSet = (nal: Uint8Array): boolean => isParameterSet('hevc', nal);

/** An HEVC track as OMAF's viewport-independent profile has it. The slices are not touched. */
export async function labelVideo(input: InputTrack, signalling: Signalling): Promise<LabelledVideo> {
  const { description, samples, edits, track } = input;
  if (description.video?.codec !== 'hevc') throw unsupported('Its first video track is not HEVC.');
  if (!samples[0]!.isSync) throw damaged('Its video does not start with a key frame.');
  const { lengthSize, nalUnits } = description.video;
  const inFirst = splitSample((await input.read(samples[0]!)).data, lengthSize).filter(isSet);
  // A set in the stream overrules the header's.
  const isOverruled = (nal: Uint8Array): boolean => isSet(nal) && inFirst.some(sameKindAs(nal));
  const header = [...inFirst, ...nalUnits.filter((nal: Uint8Array): boolean => !isOverruled(nal))];
  const label = seiOfSignalling(signalling).map((message: SeiMessage): Uint8Array => writeSei('hevc', [message]));
  const sps = hevcSps.read(required(unitsOfKind('hevc', header, 'sps')[0], 'sequence parameter set'));

  // An edit that only hides the delay of reordering goes into the samples' own times, which every player reads.
  const [delay, [edit]] = [startDelay(input), edits];
  const hidesEnd = edit && edit.seconds > 0 && edit.seconds * track.timescale < durationOf(samples.slice(0, -1)) + 1;
  const isPlain = !edit || (edits.length === 1 && edit.mediaTime === delay && !hidesEnd);
  const labelled = omafTrack({
    id: 1,
    timescale: track.timescale,
    size: hevcPictureSize(sps),
    record: hevcRecordOf([...header.flatMap(withoutOldLabel), ...label]),
    signalling,
    brand: OMAF_BRANDS.viewportIndependent,
    boxes: description.boxes.filter(({ type }: Box): boolean => !REPLACED_BOXES.includes(type)),
  });
  const read = async (sample: Sample): Promise<SampleData> => {
    const all = splitSample((await input.read(sample)).data, lengthSize);
    if (!all.filter(isSet).every((nal: Uint8Array): boolean => header.some(isSameUnit.bind(undefined, nal))))
      throw unsupported('Its parameter sets change part of the way through, which an "hvc1" track cannot hold.');
    const units = all.filter((nal: Uint8Array): boolean => !isSet(nal)).flatMap(withoutOldLabel);
    const first = units.findIndex((nal: Uint8Array): boolean => nalKind('hevc', nal) === 'slice');
    if (first >= 0 && isRandomAccess('hevc', units[first]!)) units.splice(first, 0, ...label);
    const compositionOffset = sample.compositionOffset - (isPlain && edit ? delay : 0);
    return { ...sample, compositionOffset, data: joinSample(units) };
  };
  return { track: { ...labelled, edits: isPlain ? [] : edits }, sps, read };
}

function sameKindAs(nal: Uint8Array): (other: Uint8Array) => boolean {
  return (other: Uint8Array): boolean => nalType('hevc', other) === nalType('hevc', nal);
}
