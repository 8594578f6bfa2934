import { createInterface } from 'node:readline';
import { type JobControls, MezzanineError } from '@wave-mezzanine/core';
import { AAC_ARGUMENTS } from '@wave-mezzanine/encoders';
import {
  encoderPixelFormats,
  fileArgument,
  inputArguments,
  locateTool,
  type ProbedFile,
  type ProbedStream,
  QUIET,
  ratioValue,
  requireFeatures,
  ToolProcess,
} from '@wave-mezzanine/media';

export interface Probed {
  readonly path: string;
  readonly file: ProbedFile;
  readonly video: ProbedStream;
  readonly sounds: readonly ProbedStream[];
}

const isAac = ({ codec_name: codec }: ProbedStream): boolean => codec === 'aac';
export const isHevc = ({ video }: Probed): boolean => video.codec_name === 'hevc';

/** Whether the samples can be copied straight from the file. */
export const isReady = (probed: Probed): boolean =>
  isHevc(probed) && probed.sounds.every(isAac) && probed.file.format.format_name.includes('mp4');

async function encodingArguments({ video }: Probed): Promise<string[]> {
  await requireFeatures('encoders', ['libx265']);
  const isDeep =
    /p(9|1\d)/.test(video.pix_fmt ?? '') && (await encoderPixelFormats('libx265'))?.includes('yuv420p10le');
  const interval = Math.max(2, Math.round(ratioValue(video.avg_frame_rate) ?? 30));
  return [
    ...['-vf', 'scale=2*trunc(iw/2):2*trunc(ih/2)', '-pix_fmt', isDeep ? 'yuv420p10le' : 'yuv420p'],
    ...['-c:v', 'libx265', '-preset', 'fast', '-crf', '18'],
    ...['-x265-params', `log-level=error:open-gop=0:scenecut=0:keyint=${interval}`],
  ];
}

/** Writes an MP4 file of HEVC and AAC, and encodes only the tracks that are neither. */
export async function asHevcMp4(probed: Probed, output: string, controls: JobControls): Promise<void> {
  const { path, file, video, sounds } = probed;
  const { signal, onNotice, onProgress } = controls;
  if (file.format.format_name === 'hevc') {
    throw new MezzanineError('SOURCE_UNSUPPORTED', `"${path}" is a raw HEVC stream, whose pictures have no times.`, {
      remedy: 'Put it in an MP4 file first, or have its encoder write one.',
    });
  }
  const note = ({ codec_name: codec }: ProbedStream, wanted: string): void =>
    onNotice?.({
      code: 'REENCODED',
      message: `"${path}" has a track of ${codec}, which is encoded as ${wanted} first.`,
    });
  const otherSound = sounds.find((sound: ProbedStream): boolean => !isAac(sound));
  if (!isHevc(probed)) note(video, 'HEVC');
  if (otherSound) note(otherSound, 'AAC');
  const args = [
    ...[...QUIET, '-xerror', '-progress', 'pipe:1', ...inputArguments(path)],
    ...[video, ...sounds].flatMap(({ index }: ProbedStream): string[] => ['-map', `0:${index}`]),
    ...(isHevc(probed) ? ['-c:v', 'copy'] : await encodingArguments(probed)),
    ...AAC_ARGUMENTS,
    ...sounds.flatMap((sound: ProbedStream, at: number): string[] => (isAac(sound) ? [`-c:a:${at}`, 'copy'] : [])),
    ...['-max_muxing_queue_size', '4096', '-f', 'mp4', '-y', fileArgument(output)],
  ];
  const tool = new ToolProcess(locateTool('ffmpeg').path, args, { stdout: 'pipe', signal });
  const totalFrames = Math.round(Number(file.format.duration ?? 0) * (ratioValue(video.avg_frame_rate) ?? 0));
  createInterface({ input: tool.child.stdout! }).on('line', (line: string): void => {
    const frames = Number(/^frame=(\d+)/.exec(line)?.[1]);
    if (frames > 0) onProgress?.({ frames, totalFrames: Math.max(frames, totalFrames) });
  });
  await tool.succeeded();
  // FFmpeg ends without an error where some containers are cut short.
  if (/ended prematurely|partial file|truncat/i.test(tool.log.join()))
    throw new MezzanineError('SOURCE_DAMAGED', `"${path}" is truncated or damaged.`, { log: tool.log });
}
