import { MezzanineError } from '@wave-mezzanine/core';
import { audioStreams, mainVideoStream, type ProbedStream, probeFile, probeFirstFrame } from '../ffmpeg/probe.js';
import { damagedSource } from './damage.js';
import { describePicture, type SourcePicture } from './source-picture.js';
import { readTimeline, type Timeline } from './timeline.js';
import { readX264Build } from './x264-build.js';

/** What is known of a source file before any of it is decoded for a job. */
export interface SourceInfo {
  readonly path: string;
  /** FFmpeg's name for the container. */
  readonly container: string;
  readonly video: ProbedStream;
  readonly audio: readonly ProbedStream[];
  readonly picture: SourcePicture;
  readonly timeline: Timeline;
  readonly x264Build: number | undefined;
}

/** A capture that starts in mid-group, or a trimmed MP4, shows nothing for its first packets. */
const PACKETS_TO_A_PICTURE = [16, 64, 256, 1024];

export async function inspectSource(path: string, signal?: AbortSignal): Promise<SourceInfo> {
  const probing = probeFile(path, 'source', signal);
  // Side by side, as each costs a program's start-up. What is wrong with the file is the first probe's to say.
  const [file, early] = await Promise.all([
    probing,
    probeFirstFrame(path, 1, signal).catch((): undefined => undefined),
  ]);
  const video = mainVideoStream(file, path);
  let frame = early;
  for (const packets of PACKETS_TO_A_PICTURE) frame ??= await probeFirstFrame(path, packets, signal);
  if (!frame && video.codec_name && video.codec_name !== 'unknown') throw damagedSource(path, 0);
  if (!frame || !video.pix_fmt) {
    throw new MezzanineError(
      'SOURCE_UNSUPPORTED',
      `FFmpeg cannot decode the video of "${path}" (${video.codec_tag_string}).`,
      {
        remedy: 'Install a current FFmpeg, or export the file in a common codec.',
      },
    );
  }
  return {
    path,
    container: file.format.format_name,
    video,
    audio: audioStreams(file),
    picture: describePicture(path, video, frame),
    timeline: await readTimeline(path, file, video, frame, signal),
    x264Build:
      video.codec_name === 'h264' ? await readX264Build(path, Math.max(0, Number(frame.pkt_pos) || 0)) : undefined,
  };
}
