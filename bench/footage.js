import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { ffmpeg, inScratch } from './measure.js';

const PQ_TAGS = ['-colorspace', 'bt2020nc', '-color_primaries', 'bt2020', '-color_trc', 'smpte2084'];
const TO_PQ =
  'setparams=range=limited:color_primaries=bt709:color_trc=bt709:colorspace=bt709,' +
  'zscale=t=smpte2084:p=bt2020:m=bt2020nc:npl=203,format=yuv420p10le';

function derive(clip, kind, extension, seconds, ...args) {
  const path = inScratch(`${parse(clip.path).name}-${kind}-${seconds}.${extension}`);
  if (!existsSync(path)) ffmpeg('-stream_loop', -1, '-i', clip.path, '-t', seconds, ...args, '-c:a', 'aac', path);
  return { name: clip.name, path };
}

const lightly = ['-c:v', 'libx264', '-preset', 'veryfast', '-crf', 12];

/** The clips as they are, and the first with grain added, which is the hardest case for an encoder. */
export function benchClips(paths) {
  const clips = paths.map((path) => ({ name: parse(path).name, path }));
  const grain = derive(
    clips[0],
    'grain',
    'mp4',
    10,
    '-vf',
    'fps=30,scale=1920:1080,format=yuv420p,noise=c0s=6:c0f=t',
    ...lightly,
  );
  return [...clips, { ...grain, name: `${grain.name} with grain` }];
}

export const asHdr = (clip, size, seconds) =>
  derive(clip, `pq-${size}`, 'mp4', seconds, '-vf', `fps=30,${TO_PQ},scale=s=${size}`, ...lightly, ...PQ_TAGS);

export const asProRes = (clip, seconds) =>
  derive(
    clip,
    'prores',
    'mov',
    seconds,
    '-vf',
    'fps=30,scale=3840:2160',
    '-pix_fmt',
    'yuv422p10le',
    '-c:v',
    'prores',
    '-profile:v',
    2,
  );
