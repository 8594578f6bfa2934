import { throwIfAborted } from '@wave-mezzanine/core';
import { inputArguments, QUIET } from '../../ffmpeg/arguments.js';
import { locateTool } from '../../ffmpeg/locate.js';
import { ratioValue } from '../../ffmpeg/probe.js';
import { ToolProcess } from '../../ffmpeg/tool-process.js';
import type { SourceInfo } from '../inspect.js';
import { isMultiplex } from './multiplex.js';

/** The type of the header that holds the shape of pixels, and of those that it cannot be read without. */
const HEADER_TYPES: Readonly<Record<string, string>> = { h264: '7', hevc: '32|33', mpeg2video: '179' };
const PACKET = /Packet: \d+ bytes.*?\b[pd]ts (-?\d+)/;
const FIELD =
  / (aspect_ratio_(?:idc|information)|sar_(?:width|height)|(?:horizont|vertic)al_size_value) +[01]+ = (\d+)/;
/** Unstated and square pixels, which come to the same. */
const SQUARE = { aspect_ratio_idc: '1' };

/**
 * The times at which the bitstream changes the shape of its pixels, or MPEG-2 its size, in a file that is no multiplex.
 * Decoded pictures do not show that, as FFmpeg gives them the container's shape. So the headers are listed,
 * as far as `until` seconds into the source.
 */
export async function headerChanges(
  source: SourceInfo,
  until: number,
  signal: AbortSignal | undefined,
): Promise<number[]> {
  const { path, container, video, timeline } = source;
  const types = HEADER_TYPES[video.codec_name ?? ''];
  if (!types || isMultiplex(container) || timeline.still || until === 0) return [];
  const headers: { time: number; fields: Record<string, string> }[] = [];
  // A bare bitstream is timed by counting all of its pictures.
  const isBare = video.start_pts === undefined;
  const limit = !isBare && until < timeline.length.valueOf() ? ['-t', (until + 1).toFixed(3)] : [];
  const origin = isBare ? 0 : timeline.origin.valueOf();
  const onLog = (line: string): void => {
    const [ticks, field] = [PACKET.exec(line)?.[1], FIELD.exec(line)];
    const time = ticks === undefined ? 0 : Number(ticks) * (ratioValue(video.time_base) ?? 0) - origin;
    if (ticks !== undefined || line.includes('] Extradata')) headers.push({ time, fields: { ...SQUARE } });
    else if (field && field[2] !== '0' && headers.length > 0) headers.at(-1)!.fields[field[1]!] = field[2]!;
  };
  const args = [
    ...[
      ...QUIET,
      '-v',
      'repeat+info',
      '-copyts',
      ...(isBare ? [] : ['-discard', 'nokey']),
      ...limit,
      ...inputArguments(path),
    ],
    ...['-map', `0:${video.index}`, '-c', 'copy', '-bsf:v', `filter_units=pass_types=${types},trace_headers`],
    ...['-f', 'null', '-'],
  ];
  // A file that it fails on is judged by the decoder.
  await new ToolProcess(locateTool('ffmpeg').path, args, { signal, onLog }).ended;
  throwIfAborted(signal);
  const shapes = headers.map(({ fields }: { fields: object }): string => JSON.stringify(fields));
  return headers.flatMap(({ time }: { time: number }, index: number): number[] =>
    index > 0 && time > 0 && shapes[index] !== shapes[index - 1] ? [time] : [],
  );
}
