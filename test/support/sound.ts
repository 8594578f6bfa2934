import { lastValueFrom, tap } from 'rxjs';
import { ffmpeg } from './ffmpeg.ts';

/** Every track of a stream, as an array for each channel. */
export async function tracksOf(stream) {
  const chunks = [];
  await lastValueFrom(stream.pipe(tap((item) => item.kind === 'audio' && chunks.push(item.tracks))));
  return chunks[0].map((track, t) =>
    track.map((_, c) => Float32Array.from(chunks.flatMap((tracks) => [...tracks[t][c]]))),
  );
}

export const rms = (samples) => Math.sqrt(samples.reduce((sum, sample) => sum + sample ** 2, 0) / samples.length);

/** The size and MD5 of each packet of a track. */
export const packetsOf = (path, track) =>
  String(ffmpeg`-i ${`file:${path}`} -map ${`0:${track}`} -c copy -f framemd5 -`).match(/\d+, [0-9a-f]{32}/g);

/** By how many samples `b` is later than `a`, judged on a stretch that starts at `from`. */
export function lagOf(a, b, from) {
  const piece = a.subarray(from, from + 4096);
  const lags = Array.from({ length: 4201 }, (_, i) => i - 2100);
  const scores = lags.map((lag) => piece.reduce((sum, sample, i) => sum + sample * (b[from + i + lag] ?? 0), 0));
  return lags[scores.indexOf(Math.max(...scores))];
}
