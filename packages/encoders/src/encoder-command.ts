import { extname } from 'node:path';
import {
  type AudioTrack,
  invalidOption,
  type PixelFormat,
  rateArgument,
  type StreamFormat,
  toMezzanineError,
} from '@wave-mezzanine/core';
import { QUIET } from '@wave-mezzanine/media';
import type { EncoderAdapter, Profile } from './adapter.js';
import { layoutFor } from './choose-encoder.js';

const STEREO_KBPS = 320;
export const AAC_ARGUMENTS: readonly string[] = ['-c:a', 'aac', '-b:a', `${STEREO_KBPS}k`];

const CONTAINERS: Readonly<Record<string, string>> = { '.mp4': 'mp4', '.m4v': 'mp4', '.mov': 'mov' };
/** Where FFmpeg's option has another name than ffprobe prints. */
const TRANSFER_OPTIONS: Readonly<Record<string, string>> = { bt470m: 'gamma22', bt470bg: 'gamma28' };

/** The container that an output's name asks for. */
export function containerFor(path: string): string {
  const container = CONTAINERS[extname(path).toLowerCase()];
  if (!container) throw invalidOption('the output', `a name that ends in ${Object.keys(CONTAINERS).join(', ')}`, path);
  return container;
}

function pictureArguments(
  { colour, frameRate, pixelFormat: given, sar }: StreamFormat,
  settings: EncoderSettings,
): string[] {
  const { primaries, transfer, matrix, range } = colour;
  const { filters = [] } = settings.adapter;
  const layout = layoutFor(settings.adapter, settings.pixelFormat);
  // Newer FFmpeg takes the tags from the frames, and would convert untagged ones; older takes them from options.
  const tagFrames = `setparams=range=${range}:color_primaries=${primaries}:color_trc=${transfer}:colorspace=${matrix}`;
  const convert = layout === given ? [] : [`scale=in_range=${range}:out_range=${range}`];
  const shape = sar ? [`setsar=${sar.numerator}/${sar.denominator}:max=65535`] : [];
  // An adapter's filters decide what the encoder gets, which can be a surface on a device.
  const [chosen, option] = filters.length > 0 ? [[`format=${layout}`, ...filters], []] : [[], ['-pix_fmt', layout]];
  return [
    ...['-vf', [tagFrames, ...convert, ...shape, ...chosen].join(',')],
    ...['-color_primaries', primaries, '-color_trc', TRANSFER_OPTIONS[transfer] ?? transfer],
    ...['-colorspace', matrix, '-color_range', range === 'full' ? 'pc' : 'tv'],
    ...['-r', rateArgument(frameRate), ...option],
  ];
}

export function trackArguments({ language, title }: AudioTrack, track: number): string[] {
  const tag = (key: string, value: string | undefined): string[] =>
    value === undefined ? [] : [`-metadata:s:a:${track}`, `${key}=${value}`];
  // MP4 players show the handler's name.
  return [
    ...tag('language', language),
    ...tag('title', title),
    ...tag('handler_name', title),
    `-disposition:a:${track}`,
    track === 0 ? 'default' : '0',
  ];
}

/** What AAC needs besides `AAC_ARGUMENTS` for a track of more than two channels. */
function surroundArguments({ channels }: AudioTrack, track: number): string[] {
  if (channels <= 2) return [];
  // FFmpeg takes three channels for 2.1, in which its encoder spoils the right one. AAC's own three have a centre.
  const layout = channels === 3 ? [`-filter:a:${track}`, 'channelmap=map=0|1|2:channel_layout=3.0'] : [];
  // Sharing the bit rate of stereo distorts even plain tones.
  return [`-b:a:${track}`, `${(channels * STEREO_KBPS) / 2}k`, ...layout];
}

export interface EncoderSettings {
  readonly adapter: EncoderAdapter;
  readonly profile: Profile;
  /** What the encoder is given. */
  readonly pixelFormat: PixelFormat;
  readonly container: string;
  /** Whether the output is a file, in which FFmpeg can go back. */
  readonly seekable: boolean;
}

function containerArguments({ container, seekable }: EncoderSettings): string[] {
  if (!Object.values(CONTAINERS).includes(container)) return [];
  if (seekable) return ['-movflags', '+write_colr'];
  // Only a delayed index has the edit lists that keep the encoders' delays from moving picture against sound.
  return [
    '-movflags',
    '+write_colr+empty_moov+delay_moov+default_base_moof+frag_keyframe',
    '-frag_duration',
    '1000000',
  ];
}

/** FFmpeg's arguments for encoding a NUT stream on its standard input to `output`. */
export function encoderArguments(format: StreamFormat, settings: EncoderSettings, output: string): string[] {
  const { adapter, profile, container } = settings;
  const rate = rateArgument(format.frameRate);
  let videoArguments: readonly string[];
  try {
    videoArguments = adapter.videoArguments({ ...format, pixelFormat: settings.pixelFormat }, profile);
  } catch (error) {
    throw toMezzanineError(error, 'PLUGIN_FAILED', adapter.name);
  }
  return [
    ...QUIET,
    ...(adapter.inputArguments ?? []),
    // The header says everything, so there is no need to hold frames for a look at them.
    ...['-xerror', '-probesize', '32', '-r', rate, '-f', 'nut', '-i', 'pipe:0', '-map', '0'],
    ...pictureArguments(format, settings),
    ...['-c:v', adapter.encoder, ...videoArguments],
    ...(adapter.audioArguments ?? [...AAC_ARGUMENTS, ...format.audioTracks.flatMap(surroundArguments)]),
    ...format.audioTracks.flatMap(trackArguments),
    ...containerArguments(settings),
    ...['-max_muxing_queue_size', '4096', '-f', container, '-y', output],
  ];
}
