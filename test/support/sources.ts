import { openSource, readFrames } from 'wave-mezzanine';
import { tap } from 'rxjs';

/** FFmpeg's input for a small picture whose luma is 20 + 2 × its frame's index. */
export const counter = (rate, seconds) => [
  '-f',
  'lavfi',
  '-i',
  `color=s=64x36:r=${rate}:d=${seconds},geq=lum=20+2*N:cb=128:cr=128`,
];
export const countOf = (frame) => Math.round((frame.planes[0].samples[frame.format.width * 18 + 32] - 20) / 2);

/** FFmpeg's input for sound that is silent but for 1 kHz at half scale, for 0.1 s from `at`. */
export const blip = (at, seconds, rate = 48_000) => [
  ...['-f', 'lavfi', '-i'],
  `aevalsrc='0.5*sin(2*PI*1000*t)*between(t,${at},${at + 0.1})':d=${seconds}:s=${rate}`,
];

/** All that a source gives: its frames, its two channels and its notices' codes. */
export async function readSource(path, options) {
  const clip = await openSource(path, { resolution: '64x36', frameRate: 25, duration: 1, ...options });
  const [frames, chunks, notices] = [[], [], []];
  const stream = clip.pipe(tap((item) => item.kind === 'audio' && chunks.push(item)));
  for await (const frame of readFrames(stream, { onNotice: ({ code }) => notices.push(code) })) frames.push(frame);
  const sound = [0, 1].map((channel) => Float32Array.from(chunks.flatMap((chunk) => [...chunk.tracks[0][channel]])));
  return { format: clip.format, frames, sound, notices };
}
