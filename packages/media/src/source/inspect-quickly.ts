import { inputArguments } from '../ffmpeg/arguments.js';
import { findEmbedded, locateTool } from '../ffmpeg/locate.js';
import { audioStreams, mainVideoStream, type ProbedFile, type ProbedFrame } from '../ffmpeg/probe.js';
import { runTool } from '../ffmpeg/tool-process.js';
import { type ReadAt, withFile } from '../files/input-file.js';
import type { ContainerHeader } from './containers/header.js';
import { readMatroskaHeader } from './containers/matroska-header.js';
import { readMp4Header } from './containers/mp4-header.js';
import { readSinglePart } from './containers/single-part.js';
import { inspectSource, type SourceInfo } from './inspect.js';
import { describePicture } from './source-picture.js';

const INDEXED_NAME = /\.(mp4|m4v|mov|mkv|webm)$/i;
const QUESTION = ['-v', 'error', '-of', 'json', '-show_format', '-show_streams', '-show_frames'];
/** ffprobe leaves out what is empty. */
const EMPTY = { disposition: {}, tags: {}, side_data_list: [] };
const BLOCK_BYTES = 1 << 14;

/** A header is read in dozens of tiny pieces, and each read of a file is a trip to another thread. */
function inBlocks(read: ReadAt): ReadAt {
  let start = 0;
  let block: Buffer = Buffer.alloc(0);
  return async (position: number, length: number): Promise<Buffer> => {
    if (position < start || position + length > start + block.length)
      [start, block] = [position, await read(position, Math.max(length, BLOCK_BYTES))];
    return block.subarray(position - start, position - start + length);
  };
}

async function inspectWith(program: string, path: string, signal?: AbortSignal): Promise<SourceInfo | undefined> {
  const args = [...QUESTION, '-read_intervals', '%+#3', ...inputArguments(path)];
  const { format, streams, frames } = JSON.parse(await runTool(program, args, { signal })) as ProbedFile;
  const filled = <Item>(items: readonly Item[]): Item[] => items.map((item: Item): Item => ({ ...EMPTY, ...item }));
  const file = { format, streams: filled(streams), frames: filled(frames), programs: [] };
  const [container, video, audio] = [format.format_name, mainVideoStream(file, path), audioStreams(file)];
  const frame = file.frames.find(({ stream_index: index }: ProbedFrame): boolean => index === video.index);
  if (!/^(mov|matroska),/.test(container) || !frame || frame.best_effort_timestamp !== video.start_pts)
    return undefined;
  const opening = { file, video, audio, frame, x264Build: undefined };
  const readHeader = container.startsWith('mov') ? readMp4Header : readMatroskaHeader;
  const header = await withFile(path, (read: ReadAt, size: number): Promise<ContainerHeader> =>
    readHeader(inBlocks(read), size),
  );
  const timeline = await readSinglePart(path, opening, header, signal);
  return { path, container, video, audio, timeline, picture: describePicture(path, opening, header.crop, undefined) };
}

/**
 * As `inspectSource`, for a file that will be decoded from its start. The embedded ffprobe starts twenty times as fast
 * as one that has shared libraries, so it is asked first, unless the user has named another. Only a plain answer is taken.
 */
export async function inspectQuickly(path: string, signal?: AbortSignal): Promise<SourceInfo> {
  const program = INDEXED_NAME.test(path) && locateTool('ffprobe').origin === 'PATH' && findEmbedded('ffprobe');
  const source = program && (await inspectWith(program, path, signal).catch((): undefined => undefined));
  return source || inspectSource(path, signal);
}
