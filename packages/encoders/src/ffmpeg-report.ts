import type { PixelFormat } from '@wave-mezzanine/core';
import {
  askTool,
  encoderPixelFormats,
  findLibvmaf,
  listFeatures,
  locateTool,
  type ToolLocation,
} from '@wave-mezzanine/media';
import type { EncoderAdapter } from './adapter.js';
import { avcEncoder } from './avc.js';
import { hevcEncoder } from './hevc.js';

/** One of the two programs. */
export interface ToolReport extends ToolLocation {
  /** As the program prints it. */
  readonly version: string;
}

/** Something that an FFmpeg build may lack. */
export interface FeatureReport {
  /** FFmpeg's name for the encoder or filter. */
  readonly name: string;
  /** What needs it. */
  readonly purpose: string;
  /** Whether jobs can use it. */
  readonly available: boolean;
  /** Whether standard WAVE content cannot be made without it. */
  readonly essential: boolean;
  /** For a video encoder, the stream formats that it takes. */
  readonly pixelFormats?: readonly PixelFormat[] | undefined;
}

/** Which FFmpeg is used, and what it can do. */
export interface FfmpegReport {
  /** Decodes and encodes. */
  readonly ffmpeg: ToolReport;
  /** Inspects files. */
  readonly ffprobe: ToolReport;
  /** The encoders and filters that jobs may need. */
  readonly features: readonly FeatureReport[];
}

const FILTERS: readonly (readonly [name: string, purpose: string, essential: boolean])[] = [
  ['setparams', 'colour signalling (FFmpeg 4.2 or newer)', true],
  ['tpad', 'retiming (FFmpeg 4.2 or newer)', true],
  ['bwdif', 'interlaced sources', false],
  ['zscale', 'tone mapping', false],
  ['tonemap', 'tone mapping', false],
];

async function reportTool(tool: 'ffmpeg' | 'ffprobe'): Promise<ToolReport> {
  const location = locateTool(tool);
  return { ...location, version: /version (\S+)/.exec(await askTool(location.path, '-version'))?.[1] ?? 'unknown' };
}

/** Finds the FFmpeg that jobs will use, and asks what it can do. */
export async function describeFfmpeg(): Promise<FfmpegReport> {
  const [ffmpeg, ffprobe] = await Promise.all([reportTool('ffmpeg'), reportTool('ffprobe')]);
  const [encoders, filters] = await Promise.all([
    listFeatures(ffmpeg.path, 'encoders'),
    listFeatures(ffmpeg.path, 'filters'),
  ]);
  const video = async ({ encoder, name }: EncoderAdapter, essential: boolean): Promise<FeatureReport> => ({
    name: encoder,
    purpose: `${name} video`,
    available: encoders.has(encoder),
    essential,
    pixelFormats: await encoderPixelFormats(encoder),
  });
  const vmaf = await findLibvmaf();
  const features = [
    await video(avcEncoder, true),
    await video(hevcEncoder, false),
    { name: 'aac', purpose: 'sound', available: encoders.has('aac'), essential: true },
    ...FILTERS.map(([name, purpose, essential]: (typeof FILTERS)[number]): FeatureReport => ({
      name,
      purpose,
      available: filters.has(name),
      essential,
    })),
    {
      name: 'libvmaf',
      purpose: vmaf ? `VMAF scores, by ${vmaf.program}` : 'VMAF scores',
      available: vmaf !== undefined,
      essential: false,
    },
  ];
  return { ffmpeg, ffprobe, features };
}
