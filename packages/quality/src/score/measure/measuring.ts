import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { MezzanineError } from '@wave-mezzanine/core';
import { QUIET, temporaryFolder, ToolProcess } from '@wave-mezzanine/media';
import { depthOf, pictureBytes, type PictureFormat, type ScoredPixelFormat } from '../pictures/picture-format.js';

/** What was measured of one pair of pictures, by libvmaf's names without their `integer_`. */
export type Row = Record<string, number>;

/** A program and the filters in it that compare pictures. They know files only by names of ours. */
export interface Measurer {
  readonly program: string;
  readonly tool: 'ffmpeg' | 'ffprobe';
  /** Takes the inputs `[distorted]` and `[reference]`. */
  readonly filters: string;
  /** The texts of the files that the filters read. */
  readonly files: Readonly<Record<string, string>>;
  /** The files that they write. */
  readonly logs: readonly string[];
  parse(logs: readonly string[]): Row[];
}

export type SendPair = (reference: Uint8Array, distorted: Uint8Array) => Promise<void>;
export type Feed = (send: SendPair) => Promise<void>;

/**
 * The two pictures of each pair come in turn through one pipe, so neither can wait on the other. One `select` with two
 * outputs would do, but crashes FFmpeg 7.0.
 */
const DEAL =
  "split[even][odd];[even]select='not(mod(n,2))',setpts=N[reference];[odd]select='mod(n,2)',setpts=N[distorted]";
const FRAME_HEADER = Buffer.from('FRAME\n');

function argumentsFor({ tool, filters }: Measurer): string[] {
  if (tool === 'ffmpeg') {
    return [...QUIET, '-f', 'yuv4mpegpipe', '-i', 'pipe:0', '-filter_complex', `${DEAL};${filters}`, '-f', 'null', '-'];
  }
  // With more decoding threads, the embedded ffprobe crashes now and then.
  const graph = `movie='pipe\\:0':f=yuv4mpegpipe:dec_threads=1,${DEAL};${filters}`;
  return ['-v', 'error', '-f', 'lavfi', '-i', graph, '-show_entries', 'packet=pts'];
}

function streamHeader({ size, pixelFormat }: PictureFormat): Buffer {
  const [chroma, bitDepth] = [pixelFormat.slice(3, 6), depthOf(pixelFormat)];
  return Buffer.from(
    `YUV4MPEG2 W${size.width} H${size.height} F25:1 Ip A1:1 C${chroma}${bitDepth > 8 ? `p${bitDepth}` : ''}\n`,
  );
}

/** The filters want chroma, so pictures without any get the least that will do. */
const withChroma = ({ size, pixelFormat, lumaOnly }: PictureFormat): PictureFormat => ({
  size,
  pixelFormat: lumaOnly ? (pixelFormat.replace(/4\d\d/, '420') as ScoredPixelFormat) : pixelFormat,
});

/** Scores the pairs of pictures that `feed` sends. */
export async function measure(
  measurer: Measurer,
  format: PictureFormat,
  signal: AbortSignal | undefined,
  feed: Feed,
): Promise<Row[]> {
  const folder = temporaryFolder();
  try {
    for (const [name, text] of Object.entries(measurer.files)) await writeFile(join(folder.path, name), text);
    const tool = new ToolProcess(measurer.program, argumentsFor(measurer), { stdin: 'pipe', cwd: folder.path, signal });
    const gaveUp = async (): Promise<never> => {
      await tool.succeeded();
      throw new MezzanineError('FFMPEG_FAILED', `${measurer.tool} did not score every frame.`, { log: tool.log });
    };
    const stdin = tool.child.stdin!;
    const write = async (...pieces: Uint8Array[]): Promise<void> => {
      const failure = await new Promise((resolve: (failure: unknown) => void): void => {
        stdin.cork();
        pieces.forEach((bytes: Uint8Array, at: number): boolean =>
          stdin.write(bytes, at === pieces.length - 1 ? resolve : undefined),
        );
        stdin.uncork();
      });
      if (failure) await gaveUp();
    };
    try {
      let pairs = 0;
      const blank = new Uint8Array(pictureBytes(withChroma(format)) - pictureBytes(format));
      await write(streamHeader(withChroma(format)));
      await feed(async (reference: Uint8Array, distorted: Uint8Array): Promise<void> => {
        await write(FRAME_HEADER, reference, blank, FRAME_HEADER, distorted, blank);
        pairs++;
      });
      stdin.end();
      await tool.succeeded();
      const read = (name: string): Promise<string> => readFile(join(folder.path, name), 'utf8').catch(gaveUp);
      const rows = measurer.parse(await Promise.all(measurer.logs.map(read)));
      return rows.length === pairs ? rows : await gaveUp();
    } finally {
      tool.kill();
      await tool.ended;
    }
  } finally {
    folder.remove();
  }
}
