import type { PixelFormat, Rect } from '@wave-mezzanine/core';
import type { VideoCodec } from '@wave-mezzanine/isobmff';
import { bitPatternRect, qrBackingRect, waveQrGrid } from '@wave-mezzanine/overlays';
import type { VideoJob } from '../plan/prepare-track.js';
import { VIDEO_PROFILES } from '../profiles.js';

export const ENCODERS: Readonly<Record<VideoCodec, { encoder: string; pixelFormat: PixelFormat }>> = {
  avc: { encoder: 'libx264', pixelFormat: 'yuv420p' },
  hevc: { encoder: 'libx265', pixelFormat: 'yuv420p10le' },
};

/** How one encode keeps the codes readable. */
export interface Protection {
  readonly passes: 1 | 2;
  /** How much finer the codes are quantised, in tenths of the quantiser's range. 0 is no region of interest. */
  readonly emphasis: number;
}

const PEAK_RATE = 1.5;
const BUFFER_SECONDS = 3;
const LEAST_RATE_WITH_B_FRAMES = 14;
/** In the scratch folder, because a colon in a path would split the encoder's parameters. */
const STATISTICS = 'passes';
/** FFmpeg's scaler has other names for these. */
const MATRIX_NAMES: Readonly<Record<string, string>> = { bt2020nc: 'bt2020', bt470bg: 'bt470' };

/** The codes are laid out as displayed, so their places are given as shares of the picture. */
function regions({ size, pixelShape }: VideoJob, emphasis: number): string[] {
  const shown = { width: Math.round((size.width * pixelShape.width) / pixelShape.height), height: size.height };
  const across = (pixels: number): string => `iw*${Math.ceil(Math.max(0, pixels))}/${shown.width}`;
  return [qrBackingRect(waveQrGrid(shown, 4)), bitPatternRect(shown)].map(
    ({ x, y, width, height }: Rect): string =>
      `addroi=${across(x)}:${y}:${across(width)}:${Math.ceil(height)}:-${emphasis}/10`,
  );
}

function filters(job: VideoJob, emphasis: number): string {
  const { size, inputColour, brand } = job;
  const { codec, content } = VIDEO_PROFILES[brand];
  const from = `in_color_matrix=${MATRIX_NAMES[inputColour.matrix] ?? inputColour.matrix}:in_range=${inputColour.range}`;
  const to = `out_color_matrix=${content === 'BT.709 SDR' ? 'bt709' : 'bt2020'}:out_range=limited`;
  const scale = `scale=${size.width}:${size.height}:flags=bicubic:${from}:${to}`;
  // The pixel shape and the colour codes are written into the SPS afterwards. This makes sure that it has a VUI.
  return [
    scale,
    `format=${ENCODERS[codec].pixelFormat}`,
    'setsar=1',
    ...(emphasis > 0 ? regions(job, emphasis) : []),
  ].join(',');
}

/** `pass` is 1 or 2 of two, or absent for the only one. */
export function videoArguments(job: VideoJob, emphasis: number, pass: number | undefined): string[] {
  const { brand, bitrate, segmentFrames, fragmentType, frameRate, pictureTiming, vuiTiming } = job;
  const { codec, level } = VIDEO_PROFILES[brand];
  const hasBFrames =
    fragmentType !== 'every_frame' && frameRate.numerator / frameRate.denominator >= LEAST_RATE_WITH_B_FRAMES;
  const shared = [
    ...[`keyint=${segmentFrames}`, `min-keyint=${segmentFrames}`, 'scenecut=0', 'open-gop=0'],
    ...[`bframes=${hasBFrames ? 2 : 0}`, 'b-adapt=0'],
    `vbv-maxrate=${Math.min(level.maxRate, Math.round(PEAK_RATE * bitrate))}`,
    `vbv-bufsize=${Math.min(level.maxBuffer, BUFFER_SECONDS * bitrate)}`,
  ];
  const start = [
    '-map',
    '0:V:0',
    '-vf',
    filters(job, emphasis),
    '-c:v',
    ENCODERS[codec].encoder,
    '-b:v',
    `${bitrate}k`,
  ];
  if (codec === 'avc') {
    const parameters = [...shared, 'force-cfr=1', ...(pictureTiming ? ['nal-hrd=vbr'] : [])];
    const passes = pass ? ['-pass', String(pass), '-passlogfile', STATISTICS] : [];
    return [...start, '-profile:v', 'high', '-level', level.name, ...passes, '-x264-params', parameters.join(':')];
  }
  const parameters = [
    ...[...shared, 'log-level=error', 'info=0', `level-idc=${level.name}`, 'high-tier=0'],
    // HEVC keeps the HRD's parameters inside the VUI's timing, so there are none without that.
    ...(pictureTiming && vuiTiming ? ['hrd=1'] : []),
    ...(pass ? [`pass=${pass}`, `stats=${STATISTICS}`] : []),
  ];
  return [...start, '-x265-params', parameters.join(':')];
}
