import { openSource } from '../dist/index.js';
import { AAC_ARGUMENTS, chooseEncoder } from '../dist/encoders/index.js';
import { ffmpeg, inScratch, mezzanine } from './measure.js';

/** The flags that `annotate` and WAVE's script have in common. */
export function waveFlags({ resolution, duration, label = 'L1' }) {
  return ['-r', resolution, '-d', duration, '-f', 30, '-l', label, '-w', 6, '--start-end-indicators', 'enabled'];
}

export const annotate = (clip, job, output = 'ours.mp4', ...flags) =>
  mezzanine('annotate', ...waveFlags(job), ...flags, clip.path, inScratch(output));

/** One FFmpeg with the same scaling and encoder settings as `annotate`, and no annotations: the limit. */
export async function bareTranscode(clip, { resolution, duration }) {
  const { format } = await openSource(clip.path, { resolution, duration });
  const adapter = chooseEncoder('auto', format.colour);
  const video = [
    '-vf',
    `scale=s=${resolution}:flags=bicubic,fps=30`,
    '-pix_fmt',
    format.pixelFormat,
    '-c:v',
    adapter.encoder,
    ...adapter.videoArguments(format, 'fast'),
  ];
  return () =>
    ffmpeg(
      '-stream_loop',
      -1,
      '-i',
      clip.path,
      '-t',
      duration,
      ...video,
      ...AAC_ARGUMENTS,
      '-ar',
      48_000,
      '-ac',
      2,
      inScratch('bare.mp4'),
    );
}
