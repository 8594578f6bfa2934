import { isVideoFrame, type MediaItem, type PixelFormat, type Size, type Stage } from '@wave-mezzanine/core';
import { qrCode, syncFlash } from '@wave-mezzanine/overlays';
import { filter, type Observable, share } from 'rxjs';
import type { Rectangle } from '../format/packing.js';
import { type Layout, reductionOf, type Tile } from '../layout/layout.js';
import { cut } from '../stages/cut.js';
import { graticule } from '../stages/graticule.js';
import { toCubeMap } from '../stages/projections.js';
import { eyesIn } from '../stereo.js';
import type { TileSettings } from './tile-options.js';
import type { TileSource } from './tile-source.js';

type Stream = Observable<MediaItem>;

/** One tile at one QP. */
export interface TileJob {
  readonly tile: Tile;
  readonly qp: number;
}

/** About two pixels a module, below which a code does not survive coding. */
export const SMALLEST_CODE = 90;

export const holdsCode = ({ guardBand }: Layout, { width, height }: Tile): boolean =>
  Math.min(width, height) - 2 * guardBand >= SMALLEST_CODE;

/** The smallest code still reads at QP 42, and that of a 384-pixel tile at every QP. */
export const blursCode = ({ tile, qp }: TileJob): boolean => qp > 42 && Math.min(tile.width, tile.height) < 384;

/** Such as `T25-H32`: track 25, at the higher of its two resolutions, with QP 32. */
export function tileLabel({ tiles, merges }: Layout, { tile, qp }: TileJob): string {
  const isFiner = (other: Tile): boolean =>
    other.projected.left === tile.projected.left &&
    other.projected.top === tile.projected.top &&
    reductionOf(other) < reductionOf(tile);
  return `T${tile.id}-${merges.length === 1 ? 'E' : tiles.some(isFiner) ? 'L' : 'H'}${qp}`;
}

function annotationsOf(layout: Layout, job: TileJob): Stage[] {
  if (!holdsCode(layout, job.tile)) return [];
  const { width, height } = job.tile;
  const side = Math.max(SMALLEST_CODE, Math.min(width, height) / 2);
  const position = { x: (1 - side / width) / 2, y: (1 - side / height) / 2 };
  return [syncFlash(), qrCode({ label: tileLabel(layout, job), positions: 1, size: side / height, position })];
}

/** Each eye's cube map. */
function cubesOf(source: Stream, { clip, layout }: TileSource): Stream[] {
  const { pixelFormat } = clip.format;
  const faceSize = eyesIn(layout.projected, layout.stereo)[0]!.height / 2;
  return eyesIn(clip.format, layout.stereo).map((window: Rectangle): Stream => {
    const resolution = { width: window.width + (window.width % 2), height: window.height + (window.height % 2) };
    const view = layout.stereo ? cut(source, { window, within: clip.format, resolution, pixelFormat }) : source;
    return toCubeMap(view, { faceSize }).pipe(share());
  });
}

/** The frames of each job, from `first` on. They share one run of the source, so must be read side by side. */
export function tileStreams(
  source: TileSource,
  jobs: readonly TileJob[],
  first: number,
  { annotations, guardFill }: TileSettings,
  pixelFormat: PixelFormat,
): Stream[] {
  const { clip, layout } = source;
  const { stereo, projected, guardBand } = layout;
  const frames = clip.excerpt(first, clip.format.frameCount - first).pipe(filter(isVideoFrame));
  const shared = (annotations ? frames.pipe(graticule({ stereo })) : frames).pipe(share());
  const cubes = layout.projection === 'cubemap' ? cubesOf(shared, source) : undefined;
  return jobs.map((job: TileJob): Stream => {
    const { tile } = job;
    const within = cubes ? eyesIn(projected, stereo)[tile.eye]! : { ...projected, left: 0, top: 0 };
    const window = { ...tile.projected, left: tile.projected.left - within.left, top: tile.projected.top - within.top };
    const resolution: Size = { width: tile.width, height: tile.height };
    const plain = cut(cubes?.[tile.eye] ?? shared, { window, within, resolution, pixelFormat, guardBand, guardFill });
    const stages = annotations ? annotationsOf(layout, job) : [];
    return stages.reduce((stream: Stream, stage: Stage): Stream => stream.pipe(stage), plain);
  });
}
