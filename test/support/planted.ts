import { annotate, testPattern } from 'wave-mezzanine';
import { ffmpeg } from './ffmpeg.ts';

/** A short annotated test pattern. */
export async function mezzanine(path, options = {}) {
  const all = {
    resolution: '480x270',
    frameRate: 30,
    duration: 2,
    label: 'A1',
    startEndIndicators: 'enabled',
    ...options,
  };
  await annotate(testPattern(all), path, all);
  return path;
}

export const QUICK_AVC = ['-c:v', 'libx264', '-preset', 'ultrafast', '-pix_fmt', 'yuv420p'];

/** A copy of `source` through a picture filter graph and a sound filter graph. */
export function altered(source, path, { video, audio, args = [] }) {
  const picture = video ? ['-vf', video, ...QUICK_AVC] : ['-c:v', 'copy'];
  const sound = audio ? ['-af', audio, '-c:a', 'aac', '-b:a', '192k'] : ['-c:a', 'copy'];
  ffmpeg`-i ${source} ${picture} ${sound} ${args} ${path}`;
  return path;
}

/** Goes with `playing`: FFmpeg 7 gives retimed frames no length, and may then leave the last one out of an MP4. */
export const STEADY = ['-r', 30];

/** A filter graph that plays the given [first, last] ranges of frame numbers one after another. */
export function playing(ranges, rate = 30) {
  const labels = (name) => ranges.map((_, i) => `[${name}${i}]`).join('');
  const cuts = ranges.map(([first, last], i) => `[a${i}]trim=start_frame=${first - 1}:end_frame=${last}[b${i}]`);
  return `split=${ranges.length}${labels('a')};${cuts.join(';')};${labels('b')}concat=${ranges.length},setpts=N/${rate}/TB`;
}

/** A filter graph that films a 480x270 screen: at another rate, off centre, turned, blurred and noisy. */
export const camera = (rate, degrees = 2) =>
  `fps=${rate},scale=800:450,pad=960:540:110:40:0x303030,rotate=${degrees}*PI/180,gblur=sigma=0.9,` +
  'lutyuv=y=val*0.75+25,noise=alls=12:allf=t';

export const kindsOf = (report) => [...new Set(report.faults.map((fault) => fault.kind))].sort();
