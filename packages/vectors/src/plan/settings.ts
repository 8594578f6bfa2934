import { parseFrameRate, rateText, SAMPLE_RATE } from '@wave-mezzanine/core';
import { FAMILIES, type Family, type FamilyName } from '../families.js';
import type { Row } from '../matrix/row.js';
import { SAMPLE_ENTRIES, type SampleEntryName, VIDEO_PROFILES, type VideoBrand } from '../profiles.js';
import type { AudioSettings, FragmentType, VideoSettings } from './plan-types.js';

export const AAC_FRAME = 1024;
/** A P frame and two B frames. */
const P_FRAME_SPACING = 3;
const RATE_MULTIPLES = [0.25, 0.5, 1, 2];
/** A segment is held in memory. */
const MAX_SEGMENT_SECONDS = 60;

const durationOf = (row: Row): number | undefined =>
  /^[-−]1([.,]0+)?$/.test(row.word('duration')) ? undefined : row.positive('duration').valueOf();
const fragmentTypeOf = (row: Row): FragmentType => row.choice('frag_type', ['duration', 'pframes', 'every_frame']);
const chunkFramesOf = (type: FragmentType, whole: number): number =>
  ({ duration: whole, pframes: P_FRAME_SPACING, every_frame: 1 })[type];

function framesInSegment(row: Row, framesASecond: number): number {
  const seconds = row.positive('CMAF frag dur');
  const frames = seconds.mul(framesASecond);
  if (seconds.gt(MAX_SEGMENT_SECONDS) || frames.lt(2))
    throw row.unexpected('CMAF frag dur', `at least two frames and at most ${MAX_SEGMENT_SECONDS} seconds`);
  return frames.valueOf();
}

function prefixOf(row: Row, family: Family): string {
  const isEuropean = family.nominalRate === 50;
  const film = isEuropean ? 'croatia_' : 'tos_';
  const splice = /splice_(main|ad)/.exec(row.word('Stream ID'))?.[0];
  const usual = splice ? `${splice}_${splice === 'splice_ad' ? 'bbb_' : film}` : film;
  return row.namePart(isEuropean ? 'mezzanine_prefix_25HZ' : 'mezzanine_prefix_30HZ') || usual;
}

/** `givenPrefix` takes the place of the row's. */
export function videoSettings(
  row: Row,
  brand: VideoBrand,
  structure: string,
  familyName: FamilyName,
  givenPrefix?: string,
): VideoSettings {
  const family: Family = FAMILIES[familyName];
  const { codec, level } = VIDEO_PROFILES[brand];
  const multiple = row.positive('framerate').valueOf();
  if (!RATE_MULTIPLES.includes(multiple)) throw row.unexpected('framerate', `one of ${RATE_MULTIPLES.join(', ')}`);
  const nominal = multiple * family.nominalRate;
  const frameRate = parseFrameRate(family.isFractional ? `${1000 * nominal}/1001` : nominal);
  const timescale = family.timescale ?? frameRate.numerator;
  const segmentFrames = framesInSegment(row, nominal);
  if (!Number.isInteger(segmentFrames))
    throw row.unexpected('CMAF frag dur', `a whole number of frames at ${rateText(frameRate)} fps`);
  const mezzanineSize = row.size('mezzanine radius', 'LABEL_WxH');
  const size = row.text('resolution') === '' ? mezzanineSize : row.size('resolution', 'WxH');
  const pixels = size.width * size.height;
  if (pixels > level.pixels || pixels * nominal > level.pixelsASecond)
    throw row.fault(
      'wave_profile',
      `${brand} has level ${level.name}, which does not reach ${size.width}x${size.height} at ${rateText(frameRate)} fps`,
    );
  const entries = (Object.keys(SAMPLE_ENTRIES) as SampleEntryName[]).filter(
    (name: SampleEntryName): boolean => SAMPLE_ENTRIES[name].codec === codec,
  );
  const [fragmentType, prefix] = [fragmentTypeOf(row), givenPrefix ?? prefixOf(row, family)];
  row.choice('init constraints', ['single', 'multiple', 'regular'], 'multiple');
  return {
    ...{
      kind: 'video',
      brand,
      structure,
      prefix,
      mezzanineSize,
      size,
      frameRate,
      timescale,
      segmentFrames,
      fragmentType,
    },
    stem: `${prefix}${row.namePart('mezzanine radius').replace(/\s*[X×]\s*(?=\d+$)/, 'x')}@${rateText(frameRate)}_`,
    duration: durationOf(row),
    bitrate: row.whole('bitrate', 1, level.maxRate),
    frameDuration: (timescale * frameRate.denominator) / frameRate.numerator,
    chunkFrames: chunkFramesOf(fragmentType, segmentFrames),
    pixelShape: row.ratio('sar'),
    sampleEntry: row.choice('sample entry', entries),
    pictureTiming: row.flag('pic timing'),
    vuiTiming: row.flag('VUI timing'),
    hlgSei: row.flag('HLG SEI', true) && brand === 'clg1',
  };
}

/** The columns that describe a picture mean nothing here. */
export function audioSettings(row: Row, brand: string, structure: string): AudioSettings {
  // Rounded down, as WAVE does: 2 s gives 93 frames.
  const segmentFrames = Math.floor(framesInSegment(row, SAMPLE_RATE / AAC_FRAME));
  const chunks = row.whole('chunks', 1, segmentFrames, 1);
  const chunkFrames =
    chunks > 1 ? Math.ceil(segmentFrames / chunks) : chunkFramesOf(fragmentTypeOf(row), segmentFrames);
  if (chunks > 1 && Math.ceil(segmentFrames / chunkFrames) !== chunks)
    throw row.fault('chunks', `a segment's ${segmentFrames} frames do not divide into ${chunks} chunks`);
  return {
    ...{
      kind: 'audio',
      brand,
      structure,
      segmentFrames,
      chunkFrames,
      timescale: SAMPLE_RATE,
      frameDuration: AAC_FRAME,
    },
    noise: /^pn\d+/.exec(row.word('mezzanine radius'))?.[0].toUpperCase() ?? 'PN01',
    duration: durationOf(row),
    bitrate: row.whole('bitrate', 32, 320),
    editList: row.flag('edit list', true),
    runVersion: row.whole('trun version', 0, 1, 0),
  };
}
