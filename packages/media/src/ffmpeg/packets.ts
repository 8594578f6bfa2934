import { createInterface } from 'node:readline';
import { inputArguments } from './arguments.js';
import { locateTool } from './locate.js';
import type { ProbeOptions } from './probe.js';
import { ToolProcess, wasStopped } from './tool-process.js';

/** A field that the container does not give is NaN. */
export interface Packet {
  readonly stream: number;
  /** In the stream's time base. It is `dts` where the packet is not `timed`. */
  readonly pts: number;
  readonly dts: number;
  /** Whether the container says when it is presented, and not only when it is decoded. */
  readonly timed: boolean;
  readonly duration: number;
  readonly position: number;
  readonly size: number;
  readonly key: boolean;
  /** Only there for others to be decoded: an edit list leaves it out. */
  readonly hidden: boolean;
}

export interface PacketScan {
  readonly cutShort: boolean;
  /** Whether the demuxer reported any error. */
  readonly complained: boolean;
  /** The container's own number for each stream, by index. It includes streams that start late in the file. */
  readonly ids: ReadonlyMap<number, number>;
}

/** Given no end, some versions of ffprobe take one from memory that they never set. */
const NEVER = 1e12;
const ENTRIES = 'packet=stream_index,pts,dts,duration,pos,size,flags:stream=index,id';

/**
 * Visits a file's packets without decoding them, from about `from` seconds to about `to`. The visit ends early,
 * and without an error, where the file cannot seek or is cut short.
 */
export async function scanPackets(
  path: string,
  { from, to, signal, slice, program }: ProbeOptions & { from?: number | undefined; to?: number | undefined },
  visit: (packet: Packet) => void,
): Promise<PacketScan> {
  const args = [
    ...['-v', 'error', '-of', 'compact', '-show_entries', ENTRIES],
    ...['-read_intervals', `${from?.toFixed(3) ?? ''}%${(to ?? NEVER).toFixed(3)}`, ...inputArguments(path, slice)],
  ];
  const ids = new Map<number, number>();
  const tool = new ToolProcess(program ?? locateTool('ffprobe').path, args, { stdout: 'pipe', signal });
  createInterface({ input: tool.child.stdout! }).on('line', (line: string): void => {
    const field = (name: string): number => Number(line.split(`|${name}=`)[1]?.split('|', 1)[0]);
    if (line.startsWith('stream|')) ids.set(field('index'), field('id'));
    if (!line.startsWith('packet|')) return;
    const [pts, dts] = [field('pts'), field('dts')];
    visit({
      stream: field('stream_index'),
      pts: Number.isNaN(pts) ? dts : pts,
      dts,
      timed: !Number.isNaN(pts),
      duration: field('duration'),
      position: field('pos') + (slice?.start ?? 0),
      size: field('size'),
      hidden: /\|flags=.D/.test(line),
      key: line.includes('|flags=K'),
    });
  });
  const failure = await tool.ended;
  if (failure && wasStopped(failure)) throw failure;
  const cutShort = /ended prematurely|Read error|partial file/.test(tool.log.join());
  return { cutShort, complained: tool.log.length > 0, ids };
}
