import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { locateTool, QUIET, reportsDamage, runTool } from '@wave-mezzanine/media';
import type { Conversion } from './conversion.js';
import type { ScoredVideo } from './open-video.js';

/** A short video's pictures, in a raw file. */
export interface Clip {
  readonly path: string;
  /** Of each picture, in seconds. */
  readonly times: readonly number[];
}

export interface ClipRequest {
  readonly video: ScoredVideo;
  readonly conversion: Conversion;
  /** Of one converted picture. */
  readonly bytes: number;
}

/**
 * Pictures are restamped this many seconds apart, which is longer than any lasts, so FFmpeg repeats and drops none.
 * The option for that differs between versions, and asking for the version would be one more start.
 */
const SPACING = 100;
/**
 * Writes each picture's time to a file, because two threads' lines can run together in the log. Only a picture that has
 * some metadata is printed, and the entropy of four pixels is cheap to get in every version.
 */
const PRINT_TIMES = 'crop=2:2,entropy,settb=1/1000000,metadata=mode=print';

/** A header that understates its file's length must not fill the disk. */
const pictureLimit = ({ pictureEstimate }: ScoredVideo): number => 2 * pictureEstimate + 2;

function graphOf({ video, conversion: { size, scaling, filters } }: ClipRequest, index: number): string {
  const scale = `scale=${size.width}:${size.height}:eval=frame${scaling}`;
  return [
    `[${index}:${video.source?.video.index ?? 0}]${scale},${filters},split[times][pictures]`,
    `[times]${PRINT_TIMES}:file=${index}.txt,nullsink`,
    `[pictures]setpts=${SPACING}*N/TB[out${index}]`,
  ].join(';');
}

function argumentsFor(requests: readonly ClipRequest[]): string[] {
  return [
    ...[...QUIET, '-v', 'repeat+level+info', '-xerror', '-filter_complex_threads', '1'],
    ...requests.flatMap(({ video }: ClipRequest): string[] => [
      '-threads',
      '1',
      '-reinit_filter:v',
      '0',
      ...video.input,
    ]),
    ...requests.flatMap((request: ClipRequest, index: number): string[] => [
      ...['-filter_complex', graphOf(request, index), '-map', `[out${index}]`, '-r', `1/${SPACING}`],
      ...['-frames:v', String(pictureLimit(request.video)), '-threads', '1'],
      ...['-f', 'rawvideo', '-avioflags', 'direct', `${index}.yuv`],
    ]),
  ];
}

async function clipOf({ video, bytes }: ClipRequest, name: string): Promise<Clip | undefined> {
  const stamps = (await readFile(`${name}.txt`, 'utf8')).match(/(?<= pts:)-?\d+/g) ?? [];
  const path = `${name}.yuv`;
  const isWhole =
    stamps.length > 0 && stamps.length < pictureLimit(video) && (await stat(path)).size === stamps.length * bytes;
  return isWhole ? { path, times: stamps.map((stamp: string): number => Number(stamp) / 1e6) } : undefined;
}

/**
 * Decodes short videos into `folder` with one FFmpeg, whose start can cost more than scoring one of them. Its log does
 * not say which file a line is about. So after any complaint it gives no clips, and each file is left to a decoder of its own.
 */
export async function decodeTogether(
  requests: readonly ClipRequest[],
  folder: string,
  signal: AbortSignal,
): Promise<(Clip | undefined)[]> {
  let complained = false;
  const onLog = (coloured: string): void => {
    const line = stripVTControlCharacters(coloured);
    // A decoder's line loses its name where it lands in one of the many that describe the outputs.
    complained ||= reportsDamage(`[decoder] [info] ${line}`) || /\[(error|fatal|panic)\]/.test(line);
  };
  await runTool(locateTool('ffmpeg').path, argumentsFor(requests), { cwd: folder, signal, onLog });
  if (complained) return [];
  return Promise.all(
    requests.map((request: ClipRequest, index: number): Promise<Clip | undefined> =>
      clipOf(request, join(folder, String(index))),
    ),
  );
}
