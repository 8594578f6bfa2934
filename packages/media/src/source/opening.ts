import { MezzanineError } from '@wave-mezzanine/core';
import {
  audioStreams,
  mainVideoStream,
  type ProbedFile,
  type ProbedFrame,
  type ProbedStream,
  probeFile,
  probeFirstFrame,
  type ProbeOptions,
} from '../ffmpeg/probe.js';
import { damagedSource } from './damage.js';
import { readX264Build } from './x264-build.js';

/** How a file, or a slice of one, begins. */
export interface Opening {
  readonly file: ProbedFile;
  readonly video: ProbedStream;
  /** The tracks that belong to that video. */
  readonly audio: readonly ProbedStream[];
  /** The first picture that decodes. */
  readonly frame: ProbedFrame;
  readonly x264Build: number | undefined;
}

/** Most files have a picture among this many packets, which spares a second ffprobe. */
const FIRST_PACKETS = 3;
/** A capture that starts in mid-group, or a trimmed MP4, shows nothing for its first packets. */
const PACKETS_TO_A_PICTURE = [16, 64, 256, 1024];

/** A transport stream may carry several programmes, each with its own sound. */
function soundOf(file: ProbedFile, video: ProbedStream): ProbedStream[] {
  const lists = ({ streams }: { streams: ProbedStream[] }, wanted: ProbedStream): boolean =>
    streams.some(({ index }: ProbedStream): boolean => index === wanted.index);
  const programme = file.programs.find((candidate: { streams: ProbedStream[] }): boolean => lists(candidate, video));
  return audioStreams(file).filter(
    (stream: ProbedStream): boolean => !programme || file.programs.length === 1 || lists(programme, stream),
  );
}

async function firstPicture(
  path: string,
  file: ProbedFile,
  video: ProbedStream,
  options: ProbeOptions,
): Promise<ProbedFrame | undefined> {
  const early = file.frames.find((frame: ProbedFrame): boolean => frame.stream_index === video.index);
  // Where pictures are reordered, one that is shown sooner may come later. MPEG's containers do not count those in their start.
  const isSurelyFirst =
    !video.has_b_frames ||
    (early?.best_effort_timestamp === video.start_pts && !file.format.format_name.startsWith('mpeg'));
  let frame = isSurelyFirst ? early : undefined;
  for (const packets of PACKETS_TO_A_PICTURE) frame ??= await probeFirstFrame(path, video, packets, options);
  return frame;
}

/** `videoId` names the video stream to take, where there is one with that id. */
export async function probeOpening(path: string, options: ProbeOptions, videoId?: string): Promise<Opening> {
  const { signal, slice } = options;
  const file = await probeFile(path, 'source', signal, { ...options, packets: FIRST_PACKETS });
  const video =
    file.streams.find(({ id, width }: ProbedStream): unknown => videoId && id === videoId && width) ??
    mainVideoStream(file, path);
  const frame = await firstPicture(path, file, video, options);
  if (!frame && video.codec_name && video.codec_name !== 'unknown') throw damagedSource(path, 0);
  if (!frame || !video.pix_fmt) {
    throw new MezzanineError(
      'SOURCE_UNSUPPORTED',
      `FFmpeg cannot decode the video of "${path}" (${video.codec_tag_string}).`,
      { remedy: 'Install a current FFmpeg, or export the file in a common codec.' },
    );
  }
  const position = (slice?.start ?? 0) + Math.max(0, Number(frame.pkt_pos) || 0);
  const x264Build = video.codec_name === 'h264' ? await readX264Build(path, position) : undefined;
  return { file, video, audio: soundOf(file, video), frame, x264Build };
}
