import { findEmbedded, locateTool } from '../ffmpeg/locate.js';
import { inspectFile, inspectSource, type SourceInfo } from './inspect.js';

const INDEXED_NAME = /\.(mp4|m4v|mov|mkv|webm)$/i;

/**
 * As `inspectSource`, for one of many files. The embedded ffprobe starts twenty times as fast as one that has shared
 * libraries, so it is asked first, unless the user has named another. The user's has the last word on any fault.
 */
export async function inspectQuickly(path: string, signal?: AbortSignal): Promise<SourceInfo> {
  const program = INDEXED_NAME.test(path) && locateTool('ffprobe').origin === 'PATH' && findEmbedded('ffprobe');
  const source = program && (await inspectFile(path, { signal, program }).catch((): undefined => undefined));
  return source && !source.timeline.truncated ? source : inspectSource(path, signal);
}
