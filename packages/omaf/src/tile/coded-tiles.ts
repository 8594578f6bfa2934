import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isRandomAccess, splitAnnexB, unitsOfKind } from '@wave-mezzanine/isobmff';
import { type Coding, codingOf, readSlice } from '../merge/coding.js';
import {
  type PictureTime,
  streamText,
  type TiledContent,
  type TileSegment,
  type TileStream,
  unmergeable,
} from '../merge/tiled-content.js';
import { jobsOf } from './encode-tiles.js';
import { codedName, type Encoding } from './segment-encoder.js';
import type { TileSource } from './tile-source.js';
import type { TileJob } from './tile-streams.js';

/** A raw stream has no times, so they come from the order in which its headers say to show the pictures. */
function timesOf(slices: readonly Uint8Array[], coding: Coding, duration: number): PictureTime[] {
  const cycle = 2 ** (coding.sps.orderBitsMinus4 + 4);
  let [start, order] = [0, 0];
  return slices.map((nal: Uint8Array, index: number): PictureTime => {
    const lowBits = readSlice(nal, coding).header.references?.order;
    if (lowBits === undefined) start = index;
    order = lowBits === undefined ? 0 : lowBits + cycle * Math.round((order - lowBits) / cycle);
    return { duration, isSync: isRandomAccess('hevc', nal), compositionOffset: (start + order - index) * duration };
  });
}

/** Reads back what `encodeTiles` made, a segment at a time. */
export async function codedTiles(source: TileSource, encoding: Encoding): Promise<TiledContent> {
  const { folder, segmentFrames, frameRate, qps, motion } = encoding;
  const { frameCount } = source.clip.format;
  const read = async (job: TileJob, segment: number): Promise<Uint8Array[]> =>
    splitAnnexB(await readFile(join(folder, codedName(job, segment))));
  const jobs = new Map<TileStream, TileJob>();
  for (const job of jobsOf(source, encoding)) {
    const coding = codingOf(await read(job, 0));
    jobs.set({ tile: job.tile, name: `qp${job.qp}`, ranking: qps.indexOf(job.qp) + 1, coding }, job);
  }
  const streams = [...jobs.keys()];

  async function* segments(): AsyncGenerator<TileSegment> {
    for (let first = 0; first < frameCount; first += segmentFrames) {
      const slices = new Map<TileStream, Uint8Array[]>();
      for (const [stream, job] of jobs) {
        const own = unitsOfKind('hevc', await read(job, first / segmentFrames), 'slice');
        if (own.length !== Math.min(segmentFrames, frameCount - first))
          throw unmergeable(content, `${streamText(stream)} has ${own.length} pictures from frame ${first + 1} on`);
        slices.set(stream, own);
      }
      yield { slices, times: timesOf(slices.get(streams[0]!)!, streams[0]!.coding, frameRate.denominator) };
    }
  }
  const content: TiledContent = {
    layout: source.layout,
    streams,
    timescale: frameRate.numerator,
    frameCount,
    duration: frameCount * frameRate.denominator,
    segments: segments(),
    remedy:
      motion === 'intra'
        ? 'Use one --qp, or another FFmpeg.'
        : 'Use --motion intra, which does not depend on how the encoder searches for motion.',
  };
  return content;
}
