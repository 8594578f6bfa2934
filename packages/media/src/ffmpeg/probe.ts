import { z } from 'zod';
import { isMezzanineError, MezzanineError } from '@wave-mezzanine/core';
import { statInput } from '../files/input-file.js';
import { inputArguments, type Slice } from './arguments.js';
import { locateTool } from './locate.js';
import { runTool, wasStopped } from './tool-process.js';

const text = z.string().optional();
const number = z.number().optional();
const sideData = z.array(z.record(z.string(), z.unknown())).default([]);
const colourTags = { color_range: text, color_space: text, color_primaries: text, color_transfer: text };

const streamSchema = z.object({
  index: z.number(),
  id: text,
  codec_type: text,
  codec_name: text,
  codec_tag_string: text,
  width: number,
  height: number,
  pix_fmt: text,
  sample_aspect_ratio: text,
  field_order: text,
  has_b_frames: number,
  ...colourTags,
  r_frame_rate: text,
  avg_frame_rate: text,
  time_base: text,
  start_pts: number,
  start_time: text,
  duration_ts: number,
  duration: text,
  nb_frames: text,
  sample_rate: text,
  channels: number,
  channel_layout: text,
  disposition: z.record(z.string(), z.number()).default({}),
  tags: z.record(z.string(), z.string()).default({}),
  side_data_list: sideData,
});

const frameSchema = z.object({
  stream_index: number,
  width: number,
  height: number,
  pix_fmt: text,
  sample_aspect_ratio: text,
  best_effort_timestamp: number,
  pkt_pos: text,
  interlaced_frame: number,
  ...colourTags,
  side_data_list: sideData,
});

const framesSchema = z.object({ frames: z.array(frameSchema).default([]) });

const fileSchema = z.object({
  format: z.object({ format_name: z.string(), start_time: text, duration: text, size: text }),
  streams: z.array(streamSchema),
  programs: z.array(z.object({ streams: z.array(streamSchema).default([]) })).default([]),
  ...framesSchema.shape,
});

export type ProbedStream = z.output<typeof streamSchema>;
export type ProbedFrame = z.output<typeof frameSchema>;
export type ProbedFile = z.output<typeof fileSchema>;

/** These name other files or addresses in place of holding media. */
const PLAYLIST_FORMATS = /^(hls|applehttp|dash|concat|imf|sdp)\b/;

export interface ProbeOptions {
  readonly signal?: AbortSignal | undefined;
  readonly slice?: Slice | undefined;
  /** The ffprobe to ask. Default: the user's. */
  readonly program?: string | undefined;
}

async function ffprobe(path: string, args: readonly string[], options: ProbeOptions): Promise<unknown> {
  const { signal, slice, program = locateTool('ffprobe').path } = options;
  const command = ['-v', 'error', '-of', 'json', ...args, ...inputArguments(path, slice)];
  try {
    return JSON.parse(await runTool(program, command, { signal }));
  } catch (error) {
    if (!isMezzanineError(error) || wasStopped(error)) throw error;
    const { log } = error;
    if (/moov atom not found|ended prematurely|partial file/.test(log.join())) {
      throw new MezzanineError(
        'SOURCE_DAMAGED',
        `"${path}" is truncated or damaged, and unreadable from 00:00:00.000.`,
        {
          remedy: 'Copy or export the file again.',
          log,
        },
      );
    }
    throw new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" is not a media file that FFmpeg can read.`, {
      remedy: 'Check that it is whole, and that it plays.',
      log,
    });
  }
}

const framesOfFirst = (packets: number): string[] => ['-read_intervals', `%+#${packets}`, '-show_frames'];

/**
 * A local file's container and streams, and the frames of its first `packets`. `role` is what an error calls the file.
 */
export async function probeFile(
  path: string,
  role: string,
  signal?: AbortSignal,
  { packets, ...options }: ProbeOptions & { packets?: number } = {},
): Promise<ProbedFile> {
  await statInput(path, role);
  const args = ['-show_format', '-show_streams', '-show_programs', ...(packets ? framesOfFirst(packets) : [])];
  const file = fileSchema.parse(await ffprobe(path, args, { ...options, signal }));
  if (PLAYLIST_FORMATS.test(file.format.format_name)) {
    throw new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" is a playlist, which points to other files.`, {
      remedy: 'Give a file that holds the media itself.',
    });
  }
  return file;
}

/** The first picture that decodes among the first `packets`. HDR metadata and interlacing often show only there. */
export async function probeFirstFrame(
  path: string,
  video: ProbedStream,
  packets: number,
  options: ProbeOptions,
): Promise<ProbedFrame | undefined> {
  const args = ['-select_streams', String(video.index), ...framesOfFirst(packets)];
  return framesSchema.parse(await ffprobe(path, args, options)).frames[0];
}

/** The first video stream that is not cover art. A broadcast may list streams that it does not carry. */
export function mainVideoStream({ streams }: ProbedFile, path: string): ProbedStream {
  const videos = streams.filter(
    (stream: ProbedStream): boolean => stream.codec_type === 'video' && !stream.disposition['attached_pic'],
  );
  const video = videos.find((stream: ProbedStream): boolean => Boolean(stream.width)) ?? videos[0];
  if (video) return video;
  throw new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" has no video.`, {
    remedy: 'Give a file with a video track.',
  });
}

export function audioStreams({ streams }: ProbedFile): ProbedStream[] {
  return streams.filter((stream: ProbedStream): boolean => stream.codec_type === 'audio');
}

/** The value of `30000/1001` or `16:9`, unless ffprobe left it out or printed a zero in it. */
export function ratioValue(ratio: string | undefined): number | undefined {
  const [numerator = 0, denominator = 1] = (ratio ?? '').split(/[/:]/).map(Number);
  return numerator > 0 && denominator > 0 ? numerator / denominator : undefined;
}
