import { openSource } from '../dist/index.js';
import { AAC_ARGUMENTS, chooseEncoder } from '../dist/encoders/index.js';
import { ffmpeg, inScratch, mezzanine, node } from './measure.js';

export const [HD, UHD] = ['1920x1080', '3840x2160'];

/** The length of a job. The slow baselines take minutes, so BENCH_NAME_SECONDS can shorten it. */
export const jobSeconds = (name, usual) => Number(process.env[`BENCH_${name}_SECONDS`] ?? usual);

/** The flags that `annotate` and WAVE's script have in common. */
export function waveFlags({ resolution, duration, label = 'L1' }) {
  return ['-r', resolution, '-d', duration, '-f', 30, '-l', label, '-w', 6, '--start-end-indicators', 'enabled'];
}

export const annotate = (clip, job, output = 'ours.mp4', ...flags) =>
  mezzanine('annotate', ...waveFlags(job), ...flags, clip.path, inScratch(output));

export function annotateInCode(clip, job) {
  const args = JSON.stringify([clip.path, inScratch('ours.mp4'), job]);
  const sdk = JSON.stringify(new URL('../dist/index.js', import.meta.url));
  return node('--input-type=module', '-e', `await (await import(${sdk})).annotate(...${args});`);
}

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
