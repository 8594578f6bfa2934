import { readFileSync, writeFileSync } from 'node:fs';
import { openSource, readFrames } from 'wave-mezzanine';
import { tap } from 'rxjs';
import { toneBursts } from './measure.ts';

export const range = (count, at = (i) => i) => Array.from({ length: count }, (_, i) => at(i));

/** FFmpeg's input for a small picture whose luma is 20 + 2 × its frame's index, counted from `first`. */
export const counter = (rate, seconds, first = 0, size = '64x36') => [
  '-f',
  'lavfi',
  '-i',
  `color=s=${size}:r=${rate}:d=${seconds},geq=lum=${20 + 2 * first}+2*N:cb=128:cr=128`,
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

export const blipStarts = ({ sound }, channel = 0) => toneBursts(sound[channel], 1000, 0.5).map(([start]) => start);

/** Writes the bytes of `parts` one after another, as `cat` does. */
export function joined(path, ...parts) {
  writeFileSync(path, Buffer.concat(parts));
  return path;
}

/** Sets the a, b, c and d of an MP4's first display matrix. FFmpeg's versions share no option for that. */
export function setMatrix(path, [a, b, c, d]) {
  const bytes = readFileSync(path);
  [a, b, 0, c, d].forEach((value, i) => bytes.writeInt32BE(value * 0x10000, bytes.indexOf('tkhd') + 44 + 4 * i));
  writeFileSync(path, bytes);
}

/** Copies a file whose index comes last, and adds boxes to its sample entry of the type `entryType`. */
export function withBoxes(path, copy, entryType, boxes) {
  const bytes = readFileSync(path);
  const added = Buffer.concat(
    Object.entries(boxes).map(([type, body]) => Buffer.from([0, 0, 0, 8 + body.length, ...Buffer.from(type), ...body])),
  );
  const entry = bytes.lastIndexOf(entryType) - 4;
  const end = entry + bytes.readUInt32BE(entry);
  for (const type of ['moov', 'trak', 'mdia', 'minf', 'stbl', 'stsd', entryType]) {
    const start = bytes.lastIndexOf(type) - 4;
    bytes.writeUInt32BE(bytes.readUInt32BE(start) + added.length, start);
  }
  return joined(copy, bytes.subarray(0, end), added, bytes.subarray(end));
}
