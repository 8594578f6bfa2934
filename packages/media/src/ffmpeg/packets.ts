import { createInterface } from 'node:readline';
import { inputArguments } from './arguments.js';
import { locateTool } from './locate.js';
import { ToolProcess, wasStopped } from './tool-process.js';

/** A field that the container does not give is NaN. */
export interface Packet {
  readonly stream: number;
  /** In the stream's time base. */
  readonly pts: number;
  readonly duration: number;
  readonly position: number;
  readonly size: number;
  readonly key: boolean;
  /** Only there for others to be decoded: an edit list leaves it out. */
  readonly hidden: boolean;
}

/**
 * Visits a file's packets without decoding them, from about `from` seconds to about `to`. The visit ends early,
 * and without an error, where the file cannot seek or is cut short.
 */
export async function scanPackets(
  path: string,
  { from, to, signal }: { from?: number | undefined; to?: number | undefined; signal?: AbortSignal | undefined },
  visit: (packet: Packet) => void,
): Promise<{ cutShort: boolean }> {
  const args = [
    ...['-v', 'error', '-of', 'compact', '-show_entries', 'packet=stream_index,pts,dts,duration,pos,size,flags'],
    ...['-read_intervals', `${from?.toFixed(3) ?? ''}%${to?.toFixed(3) ?? ''}`, ...inputArguments(path)],
  ];
  const tool = new ToolProcess(locateTool('ffprobe').path, args, { stdout: 'pipe', signal });
  createInterface({ input: tool.child.stdout! }).on('line', (line: string): void => {
    if (!line.startsWith('packet|')) return;
    const field = (name: string): number => Number(line.split(`|${name}=`)[1]?.split('|', 1)[0]);
    visit({
      stream: field('stream_index'),
      pts: Number.isNaN(field('pts')) ? field('dts') : field('pts'),
      duration: field('duration'),
      position: field('pos'),
      size: field('size'),
      hidden: /\|flags=.D/.test(line),
      key: line.includes('|flags=K'),
    });
  });
  const failure = await tool.ended;
  if (failure && wasStopped(failure)) throw failure;
  return { cutShort: /ended prematurely|Read error|partial file/.test(tool.log.join()) };
}
