import type { ColourCodes, VideoCodec } from '@wave-mezzanine/isobmff';

/** What a level allows. Rates and buffers are in kilobits. */
export interface Level {
  readonly name: string;
  /** As the bitstream states it. */
  readonly code: number;
  readonly pixels: number;
  readonly pixelsASecond: number;
  readonly maxRate: number;
  readonly maxBuffer: number;
}

/** The kinds of picture that a mezzanine can hold. A vector never converts one to another. */
export type Content = 'BT.709 SDR' | 'BT.2020 SDR' | 'HLG' | 'PQ';

export interface VideoProfile {
  readonly codec: VideoCodec;
  readonly level: Level;
  readonly content: Content;
  readonly colour: ColourCodes;
  /** Its `codecs` string, after the sample entry's type. */
  readonly codecs: string;
}

const AVC_4_0: Level = {
  name: '4.0',
  code: 40,
  pixels: 8192 * 256,
  pixelsASecond: 245_760 * 256,
  maxRate: 25_000,
  maxBuffer: 31_250,
};
const AVC_4_2: Level = {
  name: '4.2',
  code: 42,
  pixels: 8704 * 256,
  pixelsASecond: 522_240 * 256,
  maxRate: 62_500,
  maxBuffer: 78_125,
};
const HEVC_4_1: Level = {
  name: '4.1',
  code: 123,
  pixels: 2_228_224,
  pixelsASecond: 133_693_440,
  maxRate: 20_000,
  maxBuffer: 20_000,
};
const HEVC_5_1: Level = {
  name: '5.1',
  code: 153,
  pixels: 8_912_896,
  pixelsASecond: 534_773_760,
  maxRate: 40_000,
  maxBuffer: 40_000,
};

export const HLG_TRANSFER = 18;
const HD = { content: 'BT.709 SDR', colour: { primaries: 1, transfer: 1, matrix: 1 } } as const;
const uhd = (content: Content, transfer: number): VideoProfile => ({
  codec: 'hevc',
  level: HEVC_5_1,
  codecs: '2.4.L153.90',
  content,
  colour: { primaries: 9, transfer, matrix: 9 },
});

/** WAVE's video media profiles, by their brands. */
export const VIDEO_PROFILES = {
  cfhd: { codec: 'avc', level: AVC_4_0, codecs: '640028', ...HD },
  chdf: { codec: 'avc', level: AVC_4_2, codecs: '64002A', ...HD },
  chh1: { codec: 'hevc', level: HEVC_4_1, codecs: '2.4.L123.90', ...HD },
  cud1: uhd('BT.2020 SDR', 14),
  clg1: uhd('HLG', 14),
  chd1: uhd('PQ', 16),
} as const satisfies Record<string, VideoProfile>;

export type VideoBrand = keyof typeof VIDEO_PROFILES;

const DTS = 'it needs a DTS encoder of a kind that FFmpeg lacks';

/** WAVE's other media profiles, and why each is not made. */
export const UNMADE_PROFILES: Readonly<Record<string, string>> = {
  dts1: DTS,
  dts2: DTS,
  ca4s: 'it needs an AC-4 encoder, which FFmpeg lacks',
  ca4m: 'it needs an AC-4 encoder, which FFmpeg lacks',
  ceac: 'E-AC-3 vectors are not supported',
  camc: 'multichannel AAC vectors are not supported',
};

/** The brands that AAC-LC in stereo serves. */
export const AUDIO_BRANDS: readonly string[] = ['caac', 'caaa'];
export const STRUCTURAL_BRANDS = ['cmfc', 'cmf2'] as const;

/** Where each sample entry has its parameter sets. */
export const SAMPLE_ENTRIES = {
  avc1: { codec: 'avc', type: 'avc1', inHeader: true, inBand: false },
  avc3: { codec: 'avc', type: 'avc3', inHeader: false, inBand: true },
  'avc1+3': { codec: 'avc', type: 'avc3', inHeader: true, inBand: true },
  hvc1: { codec: 'hevc', type: 'hvc1', inHeader: true, inBand: false },
  hev1: { codec: 'hevc', type: 'hev1', inHeader: false, inBand: true },
} as const;

export type SampleEntryName = keyof typeof SAMPLE_ENTRIES;
