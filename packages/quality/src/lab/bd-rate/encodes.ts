import { readdir, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { type JobControls, rounded } from '@wave-mezzanine/core';
import { inspectSource, type Packet, scanPackets } from '@wave-mezzanine/media';
import { inParallel } from '../../score/in-parallel.js';
import { locate } from '../../score/locate.js';
import type { Asset } from '../dataset/assets.js';
import { measureAssets } from '../features/measure-assets.js';
import type { VideoMetric } from '../features/video-metric.js';
import { readLabFile } from '../files/variables.js';
import type { Job } from '../options.js';
import type { RatePoint } from './curves.js';

const VIDEO_NAME = /^[^.].*\.(mp4|m4v|mov|mkv|webm|m?2?ts|avi|mxf|mpg|ivf|obu|nut|flv|h?26[456]|hevc|vvc)$/i;
const LIST_NAME = /\.(txt|lst|list|csv)$/i;

/** The videos in a folder, those that a text file lists, or names with commas between them. */
export async function listEncodes(set: string, reference: string): Promise<string[]> {
  const stats = await stat(set).catch((): undefined => undefined);
  if (stats?.isDirectory()) {
    const paths = (await readdir(set))
      .filter((name: string): boolean => VIDEO_NAME.test(name))
      .map((name: string): string => join(set, name));
    return paths.filter((path: string): boolean => resolve(path) !== resolve(reference)).sort();
  }
  if (!stats || !LIST_NAME.test(set)) return stats ? [set] : set.split(',');
  const lines = (await readLabFile(set, 'list of encodes'))
    .split(/[\r\n]+/)
    .map((line: string): string => line.trim().replace(/^"(.*)"$/, '$1'));
  return lines
    .filter((line: string): boolean => line !== '' && !line.startsWith('#'))
    .map((line: string): string => locate(dirname(set), line));
}

/** In kbit/s, of the picture alone: sound and the container would count against the smallest encodes most. */
async function videoRate(path: string, { signal }: JobControls): Promise<number> {
  const { video, timeline } = await inspectSource(path, signal);
  let bytes = 0;
  await scanPackets(path, { signal }, ({ stream, size }: Packet): void => {
    if (stream === video.index) bytes += size;
  });
  return rounded((8 * bytes) / 1000 / timeline.length.valueOf(), 3);
}

export async function measureEncodes(pairs: readonly Asset[], metric: VideoMetric, job: Job): Promise<RatePoint[]> {
  const { assets } = await measureAssets(pairs, metric.features, job);
  const files = pairs.map(({ sides }: Asset): string => sides[1].path);
  const rates = await inParallel(files, job.jobs, { signal: job.signal }, videoRate);
  return files.map((file: string, index: number): RatePoint => ({
    rate: rates[index]!,
    quality: rounded(metric.score(assets[index]!), 6),
    file,
  }));
}
