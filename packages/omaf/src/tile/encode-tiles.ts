import { setMaxListeners } from 'node:events';
import { readdir, writeFile } from 'node:fs/promises';
import { availableParallelism, freemem, totalmem } from 'node:os';
import { join } from 'node:path';
import {
  type JobControls,
  type MediaItem,
  MezzanineError,
  readItems,
  sizeText,
  total,
  type VideoFrame,
} from '@wave-mezzanine/core';
import type { Observable } from 'rxjs';
import type { Tile } from '../layout/layout.js';
import { depthOf } from '../stages/cut.js';
import { costFileOf, costTables } from './encoder-arguments.js';
import { codedName, type Encoding, SegmentEncoder } from './segment-encoder.js';
import type { TileSettings } from './tile-options.js';
import type { TileSource } from './tile-source.js';
import { type TileJob, tileStreams } from './tile-streams.js';

type Reader = AsyncGenerator<MediaItem, void>;

/** Encoders take turns on each frame, so many share a core at less cost than reading the source again. */
const TILES_PER_CORE = 24;
/** Windows limits a command to 32,767 characters. */
const TILES_PER_PROCESS = 32;
const SHARE_OF_MEMORY = 0.5;

/** A generous guess at one tile's encoder, with the frames on their way to it. */
const bytesFor = ({ tile }: TileJob, { pixelFormat }: Encoding): number =>
  12e6 + tile.width * tile.height * (depthOf(pixelFormat) > 8 ? 200 : 120);

/** Cuts a list into runs that are as long as `fits` allows, and never empty. */
function runsOf(jobs: readonly TileJob[], fits: (run: TileJob[]) => boolean): TileJob[][] {
  const runs: TileJob[][] = [];
  for (const job of jobs) {
    if (runs.length > 0 && fits([...runs.at(-1)!, job])) runs.at(-1)!.push(job);
    else runs.push([job]);
  }
  return runs;
}

/** The tiles that are encoded together, for each reading of the source. */
function passesOf(jobs: readonly TileJob[], encoding: Encoding, most: number | undefined): TileJob[][] {
  const memory = Math.min(process.constrainedMemory() || Infinity, Math.max(freemem(), totalmem() / 4));
  return runsOf(
    jobs,
    (pass: TileJob[]): boolean =>
      pass.length <= (most ?? TILES_PER_CORE * availableParallelism()) &&
      total(pass.map((job: TileJob): number => bytesFor(job, encoding))) <= SHARE_OF_MEMORY * memory,
  );
}

const kindOf = ({ tile, qp }: TileJob): string => `${qp} ${sizeText(tile)}`;
const sharesProcess = (run: TileJob[]): boolean =>
  run.length <= TILES_PER_PROCESS && kindOf(run[0]!) === kindOf(run.at(-1)!);

async function nextFrame(reader: Reader): Promise<VideoFrame> {
  const { value } = await reader.next();
  if (value) return value as VideoFrame;
  throw new MezzanineError('INVALID_STREAM', 'The source ended before its last frame.');
}

async function encodeSegment(
  readers: ReadonlyMap<TileJob, Reader>,
  encoding: Encoding,
  segment: { readonly index: number; readonly frames: number },
  signal: AbortSignal | undefined,
  onFrame: () => void,
): Promise<void> {
  const groups = runsOf([...readers.keys()], sharesProcess);
  const encoders: SegmentEncoder[] = [];
  try {
    for (const group of groups) encoders.push(new SegmentEncoder(encoding, group, segment.index, signal));
    for (let frame = 0; frame < segment.frames; frame++) {
      await Promise.all(
        groups.map(async (group: TileJob[], index: number): Promise<void> => {
          const frames = group.map((job: TileJob): Promise<VideoFrame> => nextFrame(readers.get(job)!));
          await encoders[index]!.write(await Promise.all(frames));
        }),
      );
      onFrame();
    }
    await Promise.all(encoders.map((encoder: SegmentEncoder): Promise<void> => encoder.finish()));
  } finally {
    await Promise.all(encoders.map((encoder: SegmentEncoder): Promise<void> => encoder.stop()));
  }
}

export const jobsOf = ({ layout }: TileSource, { qps }: Encoding): TileJob[] =>
  qps
    .flatMap((qp: number): TileJob[] => layout.tiles.map((tile: Tile): TileJob => ({ tile, qp })))
    .sort(
      (a: TileJob, b: TileJob): number => a.qp - b.qp || b.tile.width - a.tile.width || b.tile.height - a.tile.height,
    );

/** Encodes into the work folder each segment of each tile that is not there yet. */
export async function encodeTiles(
  source: TileSource,
  settings: TileSettings,
  encoding: Encoding,
  { signal, onProgress, onNotice }: JobControls,
): Promise<void> {
  const { folder, segmentFrames, pixelFormat, qps } = encoding;
  const { frameCount } = source.clip.format;
  for (const qp of qps) await writeFile(join(folder, costFileOf(qp)), costTables(qp, pixelFormat));
  const present = new Set(await readdir(folder));
  const framesKept = (pass: readonly TileJob[]): number => {
    let segment = 0;
    while (pass.every((job: TileJob): boolean => present.has(codedName(job, segment)))) segment++;
    return Math.min(frameCount, segment * segmentFrames);
  };
  const passes = passesOf(jobsOf(source, encoding), encoding, settings.jobs);
  let done = total(passes.map(framesKept));
  if (done > 0) {
    const message = `An earlier run encoded ${Math.floor((100 * done) / passes.length / frameCount)}% of the tiles' frames, and this one goes on from there.`;
    onNotice?.({ code: 'RESUMED', message });
  }
  const onFrame = (): void => onProgress?.({ frames: Math.floor(++done / passes.length), totalFrames: frameCount });

  for (const pass of passes) {
    const first = framesKept(pass);
    if (first === frameCount) continue;
    // Ends the readers that are still waiting for a frame when something else fails.
    const leaving = new AbortController();
    const controls = { onNotice, signal: AbortSignal.any([leaving.signal, ...(signal ? [signal] : [])]) };
    setMaxListeners(0, controls.signal);
    const readers = new Map(
      tileStreams(source, pass, first, settings, pixelFormat).map(
        (stream: Observable<MediaItem>, index: number): [TileJob, Reader] => [
          pass[index]!,
          readItems(stream, controls, true),
        ],
      ),
    );
    try {
      for (let start = first; start < frameCount; start += segmentFrames) {
        const segment = { index: start / segmentFrames, frames: Math.min(segmentFrames, frameCount - start) };
        await encodeSegment(readers, encoding, segment, controls.signal, onFrame);
      }
    } finally {
      leaving.abort();
      await Promise.allSettled([...readers.values()].map((reader: Reader): Promise<unknown> => reader.return()));
    }
  }
}
